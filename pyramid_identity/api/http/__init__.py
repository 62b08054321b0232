"""What every request has, whatever its route: a caller, a body, an error."""
