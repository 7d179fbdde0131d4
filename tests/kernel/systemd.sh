#!/bin/bash
# Under real systemd, the installed .deb shows its boot, status and last messages in order.
# One disk boots several times; guest/steps says what happens each time. Needs root.
set -euo pipefail
# shellcheck source=tests/kernel/lib.sh
source "$(dirname "$0")/lib.sh"

bootstrap() {
    retry mmdebstrap --quiet --variant=essential --include=systemd,systemd-sysv,udev,dbus,iproute2 \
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
    debian=$(cached debian bootstrap)
    package=$(packaging/build-deb amd64)
    mkdir -p "$root/proof"
    tar -xf "$debian/root.tar" -C "$root"
    echo kitchen >"$root/etc/hostname"
    cp tests/kernel/guest/steps "$root/proof"
    cp "$package" "$root/proof/lcdctl.deb"
    make_newer "$package" "$root/proof/newer.deb"
    cp tests/kernel/guest/proof.service "$root/etc/systemd/system"
    # A login prompt would hang up the console that the steps report on.
    ln -s /dev/null "$root/etc/systemd/system/serial-getty@.service"
    mke2fs -q -t ext4 -d "$root" "$WORK/disk" 1G >/dev/null
    rm -r "$root"
}

step() {
    echo "== $1"
    LOG=$WORK/$1.log
    boot_pc "step=$1 systemd.wants=proof.service systemd.show_status=no" -drive "file=$WORK/disk,format=raw,if=virtio"
}

# expect_screens SCREEN...: these stood on the panel in this order, and the last one stayed.
# Others may come between them, since a slow emulator can leave a screen half drawn for a while.
expect_screens() {
    local screen last
    replay "$CONFIG" --frames | awk -v RS= '{ gsub(/ *\|\n\|/, "|"); sub(/ *\|$/, "|"); print }' >"$LOG.screens"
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

use_kernel trixie-backports amd64 gpio-sim virtio_blk ext4 dummy
make_disk

step install
step no_config
expect_no_edges

# From here on the guest boots with this config.
CONFIG=$INITRAMFS/config.toml
cp tests/kernel/panel.toml "$CONFIG"
step no_panel
expect_no_edges

step messages
expect_screens '|kitchen|Starting|' '|kitchen|No IP address|' '|kitchen|198.51.100.17|' \
    '|Tea is ready||' '|kitchen|198.51.100.17|' '|pantry|198.51.100.17|' '|Safe to unplug||'

step upgrade
# shellcheck disable=SC2016 # The panel has to show this text, not the result of running it.
expect_screens '|kitchen|Starting|' '|$(id) %s & `id`|No IP address|' '|Rebooting||'

sed -i s/16x2/8x2/ "$CONFIG"
step narrow
expect_screens '|kitchen|Starting|' '|No IP|address|' '|198.51.1|00.17|' '|Safe to|unplug|'
