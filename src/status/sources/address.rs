//! The machine's IPv4 addresses.

use std::net::Ipv4Addr;
use std::{fs, io};

use nix::ifaddrs::getifaddrs;
use nix::net::if_::InterfaceFlags;

struct Address {
    interface: String,
    ip: Ipv4Addr,
    mask: Ipv4Addr,
}

/// The interface and gateway of a default route.
type Route<'a> = (&'a str, Ipv4Addr);

/// The address of an interface. With none named, that of the default route, or the first if there is no such route.
pub fn find(interface: Option<&str>) -> io::Result<Ipv4Addr> {
    let addresses = addresses()?;
    let found = match interface {
        Some(name) => choose(&addresses, Some((name, Ipv4Addr::UNSPECIFIED))),
        None => choose(&addresses, default_route(&fs::read_to_string("/proc/net/route").unwrap_or_default())),
    };
    found.ok_or_else(|| io::Error::other("it has no address"))
}

/// The addresses of the interfaces that are up.
fn addresses() -> io::Result<Vec<Address>> {
    let mut addresses = Vec::new();
    for entry in getifaddrs()?.filter(|entry| entry.flags.contains(InterfaceFlags::IFF_UP)) {
        let [ip, mask] = [entry.address, entry.netmask].map(|socket| Some(socket?.as_sockaddr_in()?.ip()));
        addresses.extend(ip.zip(mask).map(|(ip, mask)| Address { interface: entry.interface_name, ip, mask }));
    }
    Ok(addresses)
}

/// Of several default routes, the one with the lowest metric counts.
fn default_route(table: &str) -> Option<Route<'_>> {
    let route = |line| match str::split_whitespace(line).collect::<Vec<_>>()[..] {
        [interface, "00000000", gateway, _, _, _, metric, "00000000", ..] if interface != "*" => {
            let gateway = Ipv4Addr::from(u32::from_str_radix(gateway, 16).ok()?.to_ne_bytes());
            Some((metric.parse::<u32>().ok()?, (interface, gateway)))
        }
        _ => None,
    };
    table.lines().filter_map(route).min_by_key(|&(metric, _)| metric).map(|(_, route)| route)
}

/// Like the kernel, this prefers an address on the gateway's subnet. A self-assigned address comes last.
fn choose(addresses: &[Address], route: Option<Route>) -> Option<Ipv4Addr> {
    let will_do = |address: &&Address| match route {
        // A second address may be labelled `eth0:1`.
        Some((name, _)) => address.interface == name || address.interface.split(':').next() == Some(name),
        None => !address.ip.is_loopback(),
    };
    let is_beside_gateway =
        |address: &Address| route.is_some_and(|(_, gateway)| gateway & address.mask == address.ip & address.mask);
    let rank = |address: &&Address| (!is_beside_gateway(address), address.ip.is_link_local());
    addresses.iter().filter(will_do).min_by_key(rank).map(|address| address.ip)
}

#[test]
fn the_default_route_decides_and_not_a_container_s_bridge() {
    let gateway = u32::from_ne_bytes([192, 168, 1, 1]);
    let table = format!(
        "Iface Destination Gateway Flags RefCnt Use Metric Mask MTU Window IRTT
        wlan0 00000000 01010101 0003 0 0 600 00000000 0 0 0
        tun0 00000000 01010101 0003 0 0 0 00000080 0 0 0
        eth0 00000000 {gateway:08X} 0003 0 0 100 00000000 0 0 0"
    );
    let address = |(interface, ip): (&str, [u8; 4])| Address {
        interface: interface.into(),
        ip: ip.into(),
        mask: [255, 255, 255, 0].into(),
    };
    let all = [
        ("lo", [127, 0, 0, 1]),
        ("usb0", [169, 254, 3, 4]),
        ("docker0", [172, 17, 0, 1]),
        ("eth0", [10, 0, 0, 5]),
        ("eth0:1", [192, 168, 1, 20]),
    ]
    .map(address);
    assert_eq!(choose(&all, default_route(&table)), Some([192, 168, 1, 20].into()));
    assert_eq!(choose(&all, None), Some([172, 17, 0, 1].into()));
    assert_eq!(choose(&all[..1], None), None);
}
