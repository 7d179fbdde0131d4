#!/bin/bash
# Under real systemd, the installed .deb shows its boot, status and last messages in order.
# One disk boots several times; guest/steps says what happens each time. Needs root.
# usage: [OLDER_DEB=FILE] tests/kernel/systemd.sh [STEP...]    (default: all; install always comes first)
# The step from_older upgrades from that package, and so runs only if there is one.
set -euo pipefail
# shellcheck source=tests/kernel/lib.sh
source "$(dirname "$0")/lib.sh"

bootstrap() {
    retry mmdebstrap --quiet --variant=essential \
        --include=systemd,systemd-sysv,udev,dbus,polkitd,iproute2,curl,mpc,mosquitto,mosquitto-clients \
        bookworm "$1/root.tar" "$(mirror)"
}

# The same package with a higher version and other default messages, for the upgrade.
make_newer() {
    dpkg-deb --raw-extract "$1" "$WORK/newer"
    sed -i 's/^Version: .*/&+1/' "$WORK/newer/DEBIAN/control"
    echo '# A newer default.' >>"$WORK/newer/etc/lcdctl/messages.conf"
    dpkg-deb --build "$WORK/newer" "$2" >/dev/null
}

# A disk, not an initramfs, so that it outlasts a reboot and really is read-only for the last message.
make_disk() {
    local root=$WORK/root debian package
    debian=$(cached debian-with-broker bootstrap)
    package=$(packaging/build-deb amd64)
    mkdir -p "$root/proof"
    tar -xf "$debian/root.tar" -C "$root"
    echo kitchen >"$root/etc/hostname"
    echo 127.0.0.1 localhost >"$root/etc/hosts"
    cp tests/kernel/guest/{steps,server,status.toml} "$root/proof"
    cp "$package" "$root/proof/lcdctl.deb"
    cp "${OLDER_DEB:-$package}" "$root/proof/older.deb"
    make_newer "$package" "$root/proof/newer.deb"
    cp tests/kernel/guest/proof.service "$root/etc/systemd/system"
    # A login prompt would hang up the console that the steps report on.
    ln -s /dev/null "$root/etc/systemd/system/serial-getty@.service"
    # Only one step wants the broker.
    rm "$root/etc/systemd/system/multi-user.target.wants/mosquitto.service"
    mke2fs -q -t ext4 -d "$root" "$WORK/disk" 1G >/dev/null
    rm -r "$root"
}

make_pwm() {
    local iasl
    iasl=$(cached iasl unpack_programs trixie acpica-tools)
    wrap_program "$WORK/iasl" "$iasl" iasl
    "$WORK/iasl" -p "$WORK/pwm" tests/kernel/pwm.asl >/dev/null
}

# start QEMU_OPTION...: boots the disk for this step. Only the install changes it for good.
start() {
    boot_pc "step=$STEP systemd.wants=proof.service systemd.show_status=no" -acpitable "file=$WORK/pwm.aml" \
        -drive "file=$WORK/disk,format=raw,if=virtio,snapshot=$([ "$STEP" = install ] && echo off || echo on)" "$@"
}

# expect_screens SCREEN...: these stood on the panel in this order, and the last one stayed.
# Others may come between them, since a slow emulator can leave a screen half drawn for a while.
expect_screens() {
    local screen last
    replay "$BUS" "$PINS" --frames | awk -v RS= '{ gsub(/ *\|\n\|/, "|"); sub(/ *\|$/, "|"); print }' >"$LOG.screens"
    while read -r screen; do
        if [ "$screen" = "${1-}" ]; then
            echo "ok: $screen"
            last=$1
            shift
        fi
    done <"$LOG.screens"
    [ $# -eq 0 ] || fail "$1 is missing from its place in $LOG.screens"
    [ "$(tail -n 1 "$LOG.screens")" = "$last" ] || fail "$last is not the last screen in $LOG.screens"
}

expect_no_edges() {
    ! grep -aq '^trace: .*gpio_' "$LOG" || fail "a line was driven"
    echo "ok: no line was driven"
}

# expect_light READING: what the guest found after the last message.
expect_light() {
    grep -aqx "guest: light: $1" "$LOG" || fail "the light was not left at: $1"
    echo "ok: the light was left at: $1"
}

# As Ubuntu does on a Pi.
give_devices_to_dialout() {
    echo 'SUBSYSTEM=="gpio|i2c-dev", GROUP="dialout", MODE="0660"' >"$INITRAMFS/etc/udev/rules.d/10-other.rules"
}

step_install() {
    rm "$CONFIG"
    start
}

step_no_config() {
    rm "$CONFIG"
    start
    expect_no_edges
}

step_no_panel() {
    start
    expect_no_edges
}

step_messages() {
    start
    expect_screens '|kitchen|Starting|' '|kitchen|No IP address|' '|kitchen|198.51.100.17|' \
        '|Tea is ready||' '|kitchen|198.51.100.17|' '|pantry|198.51.100.17|' '|Safe to unplug||'
}

step_by_hand() {
    start
    expect_screens '|kitchen|No IP address|' '|kitchen|Starting|' '|Rebooting||' '|Safe to unplug||' \
        '|By hand|No IP address|' '|Safe to unplug||'
}

step_upgrade() {
    start
    # shellcheck disable=SC2016 # The panel has to show this text, not the result of running it.
    expect_screens '|kitchen|Starting|' '|$(id) %s & `id`|No IP address|' '|Rebooting||'
}

step_from_older() {
    give_devices_to_dialout
    start
    expect_screens '|kitchen|No IP address|' '|Before|upgrade|' '|Before|and after|' '|kitchen|No IP address|' \
        '|Safe to unplug||'
}

step_narrow() {
    sed -i s/16x2/8x2/ "$CONFIG"
    start
    expect_screens '|kitchen|Starting|' '|No IP|address|' '|198.51.1|00.17|' '|Safe to|unplug|'
}

step_dialout() {
    give_devices_to_dialout
    printf '[backlight]\nled = "%s"\n' "$LED" >>"$CONFIG"
    start
    expect_light "LED 1"
    expect_screens '|kitchen|Starting|' '|kitchen|No IP address|' '|dialout|gpio|' '|Safe to unplug||'
}

step_dashboard() {
    printf '[backlight]\npwm = "pwmchip0/0"\n[buttons]\ndown = 5\n' >>"$CONFIG"
    start
    expect_screens '|kitchen|Starting|' '|Home kitchen|198.51.100.17|' '|curl: sunny|mpc: Blue Moon|' \
        '|vcio: open|other: --|' '|vcio: open|other: open|' '|Someone is at|the door|' '|Safe to unplug||'
    expect_light "PWM 400000/1000000, enabled 1"
}

step_appliance() {
    printf '[buttons]\nselect = 6\n' >>"$CONFIG"
    start
    expect_screens '|Room 21.5°C  48%|Door open|' '|Room 21.5°C  48%|Door shut|' '|Tea is ready|           07:15|' \
        '|♪ Blue Moon||' '|⏸ Blue Moon||' '|Safe to unplug||'
}

step_lcdproc() {
    start
    expect_screens '|kitchen|No IP address|' '|From a client||' '|kitchen|No IP address|' '|Safe to unplug||'
}

step_late_i2c() {
    cp tests/kernel/backpack.toml "$CONFIG"
    sed -i 's/bus = 1/bus = 0/' "$CONFIG"
    BUS=i2c PINS=tests/kernel/backpack-port.toml
    start "${PC_BACKPACK[@]}"
    expect_screens '|kitchen|Starting|' '|kitchen|No IP address|' '|Safe to unplug||'
}

step_unclean() {
    start
    expect_screens '|kitchen|No IP address|' '|Unclean shutdown||'
}

step_stuck_sync() { step_unclean; }

# The one LED that QEMU's PC has.
LED=input0::capslock

use_kernel trixie-backports amd64 gpio-sim virtio_blk ext4 dummy pwm-lpss-platform i2c-piix4 i2c-dev
make_disk
make_pwm

[ $# -gt 0 ] || set -- no_config no_panel messages by_hand dashboard appliance lcdproc upgrade \
    ${OLDER_DEB:+from_older} narrow dialout late_i2c unclean stuck_sync
for STEP in install "$@"; do
    echo "== $STEP"
    # The guest copies this etc over the disk's before it boots.
    rm -rf "${INITRAMFS:?}/etc"
    mkdir -p "$INITRAMFS"/etc/{lcdctl,udev/rules.d}
    CONFIG=$INITRAMFS/etc/lcdctl/config.toml LOG=$WORK/$STEP.log
    BUS=gpio PINS=$CONFIG
    cp tests/kernel/panel.toml "$CONFIG"
    "step_$STEP"
done
