# shellcheck shell=bash
# Builds lcdctl for a Debian architecture with Debian 12's own Rust and cross
# compilers, so the result runs on Debian 12 and Raspberry Pi OS or newer.

# shellcheck source=packaging/debian.sh
source "$(dirname "${BASH_SOURCE[0]}")/debian.sh"

HOST_ARCH=$(dpkg --print-architecture)
declare -A RUST_TARGET=(
    [amd64]=x86_64-unknown-linux-gnu [arm64]=aarch64-unknown-linux-gnu [armhf]=armv7-unknown-linux-gnueabihf)
declare -A GNU_TARGET=([amd64]=x86_64-linux-gnu [arm64]=aarch64-linux-gnu [armhf]=arm-linux-gnueabihf)

# unpack_tools FOLDER PACKAGE...: programs to run here, with their libraries.
# The C library stays this machine's own: its loader would not match an unpacked one.
unpack_tools() {
    local folder=$1 packages
    shift
    mapfile -t packages < <(closure bookworm "$HOST_ARCH" "$@" | grep -vxE 'libc6|libc6-dev|libgcc-s1|libstdc\+\+6')
    unpack "$folder" bookworm "$HOST_ARCH" "${packages[@]}"
}

unpack_rust() {
    local folder=$1 arch
    unpack_tools "$folder" rustc-web || return
    for arch in "${!RUST_TARGET[@]}"; do
        unpack "$folder" bookworm "$arch" libstd-rust-web-dev \
            "$(dependency bookworm "$arch" libstd-rust-web-dev libstd-rust-web-)" || return
    done
}

# wrap FILE FOLDER PROGRAM ARGUMENT...: a script that runs an unpacked program with its own libraries.
wrap() {
    local file=$1 folder=$2 host=${GNU_TARGET[$HOST_ARCH]}
    shift 2
    printf '#!/bin/bash\nLD_LIBRARY_PATH=%q exec %s "$@"\n' \
        "$folder/usr/lib/$host:$folder/lib/$host:$folder/usr/lib" "$(printf '%q ' "$@")" >"$file"
    chmod +x "$file"
}

# cross_build ARCH: builds the release binary and prints its path.
cross_build() {
    local arch=$1 target=${RUST_TARGET[$1]} gnu=${GNU_TARGET[$1]} rust gcc linker=()
    rust=$(cached rust unpack_rust) || return
    wrap "$rust/rustc" "$rust" "$rust/usr/bin/rustc" --sysroot "$rust/usr"
    if [ "$arch" != "$HOST_ARCH" ]; then
        gcc=$(cached "gcc-$arch" unpack_tools "gcc-${gnu//_/-}" "libc6-dev-$arch-cross") || return
        wrap "$gcc/cc" "$gcc" "$gcc/usr/bin/$gnu-gcc" "--sysroot=$gcc"
        linker=(--config "target.$target.linker='$gcc/cc'")
    fi
    RUSTC=$rust/rustc cargo build --release --locked --bin lcdctl --target "$target" \
        --target-dir target/cross "${linker[@]}" >&2 || return
    echo "$PWD/target/cross/$target/release/lcdctl"
}
