//! The desktop's scale, and the room on it.

use egui::{Rect, pos2, vec2};
use nice_plug::editor::dpi::NativeSize;
use x11rb::connection::Connection;
use x11rb::protocol::randr::ConnectionExt as _;
use x11rb::protocol::xproto::{AtomEnum, ConnectionExt, Window};
use x11rb::resource_manager;
use x11rb::rust_connection::RustConnection;

const PLAIN_DPI: f64 = 96.0;

pub fn fixed_scale() -> Option<f64> {
    let (display, _) = x11rb::connect(None).ok()?;
    let resources = resource_manager::new_from_default(&display).ok()?;
    let dpi: u32 = resources.get_value("Xft.dpi", "").ok()??;
    Some(f64::from(dpi) / PLAIN_DPI)
}

/// The monitor under the pointer, less the desktop's panels.
pub fn work_area() -> Option<NativeSize<u32>> {
    let (display, screen) = x11rb::connect(None).ok()?;
    let screen = display.setup().roots.get(screen)?;
    let whole = area(0, 0, screen.width_in_pixels, screen.height_in_pixels);
    let monitor = monitor(&display, screen.root).unwrap_or(whole);
    let free = between_panels(&display, screen.root).map(|it| it.intersect(monitor));
    let size = free.filter(Rect::is_positive).unwrap_or(monitor).size();
    Some(NativeSize::new(size.x as u32, size.y as u32))
}

fn area(x: i16, y: i16, width: u16, height: u16) -> Rect {
    Rect::from_min_size(pos2(x.into(), y.into()), vec2(width.into(), height.into()))
}

fn monitor(display: &RustConnection, root: Window) -> Option<Rect> {
    let pointer = display.query_pointer(root).ok()?.reply().ok()?;
    let pointer = pos2(pointer.root_x.into(), pointer.root_y.into());
    let monitors = display.randr_get_monitors(root, true).ok()?.reply().ok()?;
    let mut areas = (monitors.monitors.iter()).map(|it| area(it.x, it.y, it.width, it.height));
    areas.find(|it| it.contains(pointer))
}

/// One rectangle for all monitors, if the window manager gives it.
fn between_panels(display: &RustConnection, root: Window) -> Option<Rect> {
    let name = display.intern_atom(true, b"_NET_WORKAREA").ok()?;
    let name = name.reply().ok()?.atom;
    let request = display.get_property(false, root, name, AtomEnum::CARDINAL, 0, 4);
    let numbers: Vec<u32> = request.ok()?.reply().ok()?.value32()?.collect();
    let [x, y, width, height] = numbers.try_into().ok()?;
    Some(area(x as i16, y as i16, width as u16, height as u16))
}
