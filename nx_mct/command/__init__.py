"""The parts of the `nx-mct` command, whose entry point is `cli.main`."""
