#!/bin/bash
# On an emulated Raspberry Pi 3, with the kernel's real pinctrl-bcm2835 driver,
# lcdctl finds the header chip unasked and its edges draw the right screens.
# usage: tests/kernel/pi3.sh [arm64|armhf]
set -euo pipefail
# shellcheck source=tests/kernel/lib.sh
source "$(dirname "$0")/lib.sh"

# A Pi reboots through its watchdog: without that module QEMU never exits.
use_kernel trixie arm64 bcm2835_wdt
add_lcdctl "${1:-arm64}"

# Bluetooth would take the serial port that QEMU connects to the console.
find "$KERNEL" -name bcm2837-rpi-3-b.dtb -exec cp {} "$WORK/pi.dtb" \;
fdtput --remove "$WORK/pi.dtb" /soc/serial@7e201000/bluetooth

boot qemu-system-aarch64 "console=ttyAMA0" -machine raspi3b -dtb "$WORK/pi.dtb"
expect_calls v1
