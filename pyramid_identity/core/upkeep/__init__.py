"""What operators do: set up, copy, diagnose and audit."""
