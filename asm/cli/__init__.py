"""The `asm` command: arguments, exit codes and progress."""
