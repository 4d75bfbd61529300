"""One module per subcommand, each with add_arguments(parser, t) and run(args, t)."""
