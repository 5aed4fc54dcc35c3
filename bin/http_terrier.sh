#!/usr/bin/env sh
# Stands in for Terrier's script of this name. A copy outside the package uses the whippet on the PATH.
bin=$(dirname "$(readlink -f "$0" 2> /dev/null || echo "$0")")
if [ -f "$bin/../dist/js/whippet.cjs" ]; then whippet=$bin/whippet; else whippet=whippet; fi
WHIPPET_TERRIER_SCRIPT=$0 exec "$whippet" terrier http "$@"
