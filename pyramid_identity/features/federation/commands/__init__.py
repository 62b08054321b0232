"""Federation's subcommands of pyramid-identity."""
