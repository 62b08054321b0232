"""From proofs of identity to a token."""
