"""Answers that are given again, and the server that gives them."""
