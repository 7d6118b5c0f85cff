"""The `asm` command: arguments, exit codes and progress. One module a command."""
