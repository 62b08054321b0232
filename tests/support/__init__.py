"""What the tests share: stores, applications, real servers and a client."""
