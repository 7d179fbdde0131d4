# shellcheck shell=bash
# Builds lcdctl for a Debian architecture. The C library is Debian 12's, so the result runs there
# and on anything newer. The Rust is Debian 13's, which has a standard library for old ARM processors.

# shellcheck source=packaging/debian.sh
source "$(dirname "${BASH_SOURCE[0]}")/debian.sh"

# Debian's armhf libraries need ARMv7, but Raspberry Pi OS uses that name on the ARMv6 Pi 1 and Zero too.
# So that package is built from Debian's armel libraries (ARMv5), and carries them inside.
declare -A BUILT_FROM=([amd64]=amd64 [arm64]=arm64 [armhf]=armel)
declare -A RUST_TARGET=(
    [amd64]=x86_64-unknown-linux-gnu [arm64]=aarch64-unknown-linux-gnu [armhf]=armv5te-unknown-linux-gnueabi)
declare -A GNU_TARGET=([amd64]=x86_64-linux-gnu [arm64]=aarch64-linux-gnu [armhf]=arm-linux-gnueabi)

is_static() { [ "${BUILT_FROM[$1]}" != "$1" ]; }

unpack_rust() {
    local folder=$1 arch
    unpack_programs "$folder" trixie rustc || return
    for arch in "${BUILT_FROM[@]}"; do
        unpack "$folder" trixie "$arch" libstd-rust-dev \
            "$(dependency trixie "$arch" libstd-rust-dev libstd-rust-)" || return
    done
}

# The compiler starts other programs, so it has to run on this machine's own C library.
unpack_gcc() {
    local folder=$1 gnu=${GNU_TARGET[$2]} packages
    mapfile -t packages < <(closure bookworm "$HOST_ARCH" "gcc-${gnu//_/-}" "libc6-dev-${BUILT_FROM[$2]}-cross" |
        grep -vxE 'libc6|libc6-dev|libgcc-s1|libstdc\+\+6')
    unpack "$folder" bookworm "$HOST_ARCH" "${packages[@]}"
}

# rust_folder, gcc_folder ARCH: where these are unpacked.
rust_folder() { cached rust-trixie unpack_rust; }
gcc_folder() { cached "gcc-${BUILT_FROM[$1]}" unpack_gcc "$1"; }

# cross_build ARCH [static]: builds the release binary of that .deb, or a static one, and prints its path.
cross_build() {
    local arch=$1 linking=${2-dynamic} target=${RUST_TARGET[$1]} rust gcc options=() link_options=()
    rust=$(rust_folder) || return
    wrap_program "$rust/rustc" "$rust" rustc --sysroot "$rust/usr"
    if [ "$arch" != "$HOST_ARCH" ]; then
        gcc=$(gcc_folder "$arch") || return
        wrap "$gcc/cc" env "LD_LIBRARY_PATH=$(library_path "$gcc")" \
            "$gcc/usr/bin/${GNU_TARGET[$arch]}-gcc" "--sysroot=$gcc"
        options+=(--config "target.$target.linker='$gcc/cc'")
    fi
    if is_static "$arch"; then linking=static; fi
    # Only the last step gets these, so both kinds of binary share the compiled dependencies.
    if [ "$linking" = static ]; then
        link_options+=(-Ctarget-feature=+crt-static)
        # A Pi 5's kernel has 16 KiB pages, and the 32-bit linker would assume 4.
        [ "$arch" != armhf ] || link_options+=(-Clink-arg=-zmax-page-size=65536)
    fi
    RUSTC=$rust/rustc cargo rustc --release --locked --bin lcdctl --target "$target" \
        --target-dir target/cross "${options[@]}" -- "${link_options[@]}" >&2 || return
    install -D "target/cross/$target/release/lcdctl" "target/cross/$arch-$linking/lcdctl" || return
    echo "$PWD/target/cross/$arch-$linking/lcdctl"
}
