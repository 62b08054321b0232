"""What is kept of a Keystone that was taken over."""
