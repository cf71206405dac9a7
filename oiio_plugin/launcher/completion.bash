# shellcheck shell=bash
# Completes the command that follows bellevue-oiio, and then that command's own arguments.
complete -F _command bellevue-oiio
