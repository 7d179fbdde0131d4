#!/bin/bash
# On two gpio-sim chips that are no Pi's, lcdctl finds a panel's lines and buttons by name, reads and draws across both.
set -euo pipefail
# shellcheck source=tests/kernel/lib.sh
source "$(dirname "$0")/lib.sh"

use_kernel trixie-backports amd64 gpio-sim
add_lcdctl amd64 two-chips.toml

boot_pc script=two-chips
expect_calls gpio two-chips-wires.toml two-chips.screens
