# shellcheck shell=bash
# What the proofs share: they boot a Debian kernel under QEMU, have it trace
# every GPIO write or I2C byte, and replay that trace into the simulated panel.

cd "$(dirname "${BASH_SOURCE[0]}")/../.." || exit
# shellcheck source=packaging/cross.sh
source packaging/cross.sh

# Kept after the run: the console logs and traces in it explain a failure.
WORK=$PWD/target/kernel/$(basename "$0" .sh)
INITRAMFS=$WORK/initramfs
LOG=$WORK/console.log
# The trace counts lines across all chips, and the kernel starts the first chip here.
FIRST_LINE=512
# QEMU has no PCF8574. On a PC this takes its place: it accepts any byte, and reads as a port that has just had power.
# shellcheck disable=SC2034 # For the scripts that source this one.
PC_BACKPACK=(-device "ipmi-bmc-sim,id=bmc" -device "smbus-ipmi,bmc=bmc,address=0x27")

rm -rf "$WORK"
mkdir -p "$INITRAMFS"/{bin,dev,proc,sys,run,tmp,modules}

fail() {
    echo "FAIL: $*" >&2
    if [ -e "$LOG" ]; then
        echo "The end of $LOG:" >&2
        grep -av '^trace: ' "$LOG" | tail -n 60 >&2
    fi
    exit 1
}

# unpack_kernel FOLDER SUITE ARCH: the suite's current kernel.
unpack_kernel() {
    local folder=$1 suite=$2 arch=$3 image parts
    image=$(dependency "$suite" "$arch" "linux-image-$arch" linux-image-) || return
    # Newer kernels keep the build options, the program and the modules in packages of their own.
    mapfile -t parts < <(for part in base binary modules; do dependency "$suite" "$arch" "$image" "linux-$part-"; done)
    unpack "$folder" "$suite" "$arch" "$image" "${parts[@]}"
}

# use_kernel SUITE ARCH MODULE...: sets KERNEL, and starts an initramfs that loads these modules.
use_kernel() {
    local suite=$1 arch=$2 busybox module
    shift 2
    KERNEL=$(cached "kernel-$suite-$arch" unpack_kernel "$suite" "$arch")
    busybox=$(cached "busybox-$arch" unpack bookworm "$arch" busybox-static)
    cp "$busybox/bin/busybox" "$INITRAMFS/bin"
    cp tests/kernel/guest/* "$INITRAMFS"
    for module; do add_module "$module"; done
}

# Lists a module after those that it depends on. A file's name may have - where the module's has _.
add_module() {
    local file=$INITRAMFS/modules/$1.ko needed
    [ ! -e "$file" ] || return 0
    find "$KERNEL" -name "${1//[-_]/[-_]}.ko.xz" -exec xz -dc {} + >"$file"
    [ -s "$file" ] || fail "$KERNEL has no module $1"
    for needed in $(tr '\0' '\n' <"$file" | LC_ALL=C sed -n 's/^depends=//p' | tr , ' '); do
        add_module "$needed"
    done
    echo "$1" >>"$INITRAMFS/modules/order"
}

# add_lcdctl ARCH CONFIG: the release binary, its libraries and its config.
add_lcdctl() {
    local binary libraries
    binary=$(cross_build "$1")
    cp "$binary" "$INITRAMFS/bin"
    if ! is_static "$1"; then
        libraries=$(cached "libc-$1" unpack bookworm "$1" libc6 libgcc-s1)
        cp -a "$libraries"/lib* "$INITRAMFS"
    fi
    install -D -m 644 "tests/kernel/$2" "$INITRAMFS/etc/lcdctl/config.toml"
}

# boot QEMU KERNEL_ARGUMENTS QEMU_OPTION...: runs the guest until it reboots or powers off.
boot() {
    local program=$1 arguments=$2 qemu
    shift 2
    qemu=$(cached qemu-trixie unpack_programs trixie qemu-system-arm qemu-system-x86)
    wrap_program "$WORK/qemu" "$qemu" "$program" -L "$qemu/usr/share/qemu" -L "$qemu/usr/share/seabios"
    (cd "$INITRAMFS" && find . | cpio --quiet --create --format newc --owner 0:0) >"$WORK/initramfs.cpio"
    QEMU_MODULE_DIR=$(echo "$qemu"/usr/lib/*/qemu) timeout --foreground 15m "$WORK/qemu" \
        -nic none -display none -monitor none -serial stdio -no-reboot -trace i2c_send -msg timestamp=on -D "$LOG.i2c" \
        -kernel "$(find "$KERNEL" -type f -name 'vmlinuz*')" -initrd "$WORK/initramfs.cpio" \
        -append "quiet loglevel=1 panic=-1 mitigations=off $arguments" "$@" </dev/null | tr -d '\r' >"$LOG" ||
        fail "QEMU failed, or the guest never stopped"
    grep -aqx 'guest: passed' "$LOG" || fail "the guest's own checks did not pass"
    grep -aqx 'guest: trace is whole' "$LOG" || fail "the trace is cut short or lost events"
    sed -n 's/^guest: \(Linux .*\)/booted \1/p; /^ok: /p' "$LOG"
}

# boot_pc KERNEL_ARGUMENTS QEMU_OPTION...
boot_pc() {
    local arguments=$1
    shift
    boot qemu-system-x86_64 "console=ttyS0 $arguments" -m 1G -vga none "$@"
}

# boot_pi KERNEL_ARGUMENTS QEMU_OPTION...: a Pi reboots through its watchdog, so it needs the module bcm2835_wdt.
boot_pi() {
    local arguments=$1
    shift
    # Bluetooth would take the serial port that QEMU connects to the console.
    find "$KERNEL" -name bcm2837-rpi-3-b.dtb -exec cp {} "$WORK/pi.dtb" \;
    fdtput --remove "$WORK/pi.dtb" /soc/serial@7e201000/bluetooth
    boot qemu-system-aarch64 "console=ttyAMA0 $arguments" -machine raspi3b -dtb "$WORK/pi.dtb" "$@"
}

gpio_trace() { sed -n 's/^trace: //p' "$LOG"; }

# The bytes that reached address 0x27. The guest asks for a snapshot with a byte to 0x26.
i2c_trace() {
    sed -nE 's/^[0-9]+@([0-9.]+):i2c_send .*addr:0x27.*data:0x(..)$/\1 port \2/p; s/.*addr:0x26.*/snapshot/p' "$LOG.i2c"
}

# replay gpio|i2c CONFIG OPTION...: the screens that the last boot's trace draws.
replay() {
    "$1_trace" | cargo run --quiet --locked --example replay -- "$2" "$FIRST_LINE" "${@:3}" ||
        fail "the simulated panel refused the trace"
}

# expect_uapi VERSION
expect_uapi() {
    grep -aq "GPIO uAPI $1" "$LOG" || fail "lcdctl did not use uAPI $1"
    echo "ok: lcdctl used GPIO uAPI $1"
}

# expect_calls gpio|i2c CONFIG [SCREENS]: guest/calls drew what it should, after any screens in the file SCREENS.
expect_calls() {
    replay "$1" "tests/kernel/$2" >"$WORK/screens"
    (cd tests/kernel && cat "${@:3}" calls.screens) | diff -u - "$WORK/screens" || fail "the trace draws the wrong screens"
    cat "$WORK/screens"
    echo "ok: $("$1_trace" | wc -l) traced events draw these screens"
}
