//! The window's size, which is the canvas's times the user's zoom times the screen's scale. Sizes
//! are as hosts give them: in points on macOS, and in pixels elsewhere.

use super::platform;
use crate::Plugin;
use crossbeam::atomic::AtomicCell;
use egui::{Context, Id, Vec2, vec2};
use egui_baseview::baseview::WindowSize;
use nice_plug::editor::ResizeHint;
use nice_plug::editor::dpi::{LogicalSize, NativeSize};
use std::ops::RangeInclusive;
use std::sync::Arc;

/// The editor's size over that of its canvas.
pub const ZOOMS: RangeInclusive<f32> = 1.0..=2.0;
/// Under 100% only where the screen or the host leaves no more room.
const LEAST_ZOOM: f32 = 0.5;
/// Points that a host adds around the editor: borders, a title bar and a row of buttons.
const HOST_FRAME: Vec2 = vec2(16.0, 80.0);
const SCALES: RangeInclusive<f64> = 0.25..=8.0;

#[derive(Clone)]
pub struct Sizing {
    plugin: Arc<dyn Plugin>,
    /// Set only where it is obeyed.
    pub host_scale: Arc<AtomicCell<Option<f64>>>,
    /// `None` while there is no window.
    pub open: Arc<AtomicCell<Option<WindowSize>>>,
}

impl Sizing {
    pub fn new(plugin: Arc<dyn Plugin>) -> Self {
        Self {
            plugin,
            host_scale: Arc::default(),
            open: Arc::default(),
        }
    }

    /// Returns whether the editor now has that scale. The desktop's own setting comes first.
    pub fn suggest_scale(&self, scale: f64) -> bool {
        if let Some(fixed) = platform::fixed_scale() {
            return !cfg!(target_os = "macos") && (fixed - scale).abs() < 0.01;
        }
        let is_usable = SCALES.contains(&scale);
        if is_usable {
            self.host_scale.store(Some(scale));
        }
        is_usable
    }

    /// The hosts' units to a point: the open window's, or those that a new one is expected to have.
    pub fn scale(&self) -> f64 {
        let open = self.open.load().filter(|_| !cfg!(target_os = "macos"));
        let known = self.host_scale.load().or(open.map(|it| it.scale_factor));
        known.or_else(platform::fixed_scale).unwrap_or(1.0)
    }

    /// Those that fit on the screen under the pointer.
    pub fn zooms(&self) -> RangeInclusive<f32> {
        platform::work_area().map_or(ZOOMS, |it| {
            zooms_within(self.plugin.canvas(), self.to_points(it))
        })
    }

    fn to_points(&self, size: NativeSize<u32>) -> Vec2 {
        vec2(size.width as f32, size.height as f32) / self.scale() as f32
    }

    pub fn to_native(&self, points: Vec2) -> NativeSize<u32> {
        let size = (points * self.scale() as f32).round();
        NativeSize::new(size.x as u32, size.y as u32)
    }

    pub fn smallest(&self) -> NativeSize<u32> {
        self.to_native(self.points_at(*self.zooms().start()))
    }

    /// The user's choice, or as much of it as fits.
    pub fn remembered(&self) -> NativeSize<u32> {
        let zoom = self.plugin.zoom();
        self.to_native(self.points_at(zoom.min(*self.zooms().end())))
    }

    /// A size that only follows from the screen or the scale leaves the user's choice alone.
    pub fn remember(&self, size: NativeSize<u32>) {
        if size != self.remembered() {
            let (smallest, largest) = ZOOMS.into_inner();
            let zoom = zoom_for(self.plugin.canvas(), self.to_points(size));
            self.plugin.set_zoom(zoom.clamp(smallest, largest));
        }
    }

    pub fn size(&self) -> NativeSize<u32> {
        self.open.load().map_or_else(|| self.remembered(), native)
    }

    fn points_at(&self, zoom: f32) -> Vec2 {
        (self.plugin.canvas() * zoom).round()
    }

    /// The smallest size and the largest.
    pub fn limits(&self) -> [LogicalSize<f32>; 2] {
        let (smallest, largest) = self.zooms().into_inner();
        let sizes = [smallest, largest].map(|it| self.points_at(it));
        sizes.map(|it| LogicalSize::new(it.x, it.y))
    }

    pub fn hint(&self) -> ResizeHint {
        let (canvas, [smallest, largest]) = (self.plugin.canvas(), self.limits());
        let hint = ResizeHint {
            preserve_aspect_ratio: true,
            ..ResizeHint::RESIZABLE
        };
        hint.with_aspect_ratio(canvas.x as u32, canvas.y as u32)
            .with_min_max_logical_size(Some(smallest), Some(largest))
    }

    /// The nearest size that the editor can have.
    pub fn nearest(&self, size: NativeSize<u32>) -> NativeSize<u32> {
        self.hint().adjust_size(size, self.size(), self.scale())
    }
}

pub fn native(size: WindowSize) -> NativeSize<u32> {
    NativeSize::from_logical_or_physical(size.logical, size.physical)
}

/// The zoom at which a canvas fits a window of this size.
pub fn zoom_for(canvas: Vec2, window: Vec2) -> f32 {
    (window / canvas).min_elem().clamp(LEAST_ZOOM, *ZOOMS.end())
}

/// The zooms that a view may offer, which are those that fit on the screen.
pub fn zooms(context: &Context) -> RangeInclusive<f32> {
    let limited = context.data(|data| data.get_temp(Id::unique("zooms")));
    limited.unwrap_or(ZOOMS)
}

pub fn limit_zooms(context: &Context, zooms: RangeInclusive<f32>) {
    context.data_mut(|data| data.insert_temp(Id::unique("zooms"), zooms));
}

/// On a screen too small for 100% there is only the zoom that fits.
fn zooms_within(canvas: Vec2, screen: Vec2) -> RangeInclusive<f32> {
    let largest = zoom_for(canvas, screen - HOST_FRAME);
    let smallest = *ZOOMS.start();
    if zoom_for(canvas, screen) < smallest {
        largest..=largest
    } else {
        smallest..=largest.max(smallest)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const CANVAS: Vec2 = vec2(960.0, 600.0);

    #[test]
    fn the_largest_zoom_leaves_room_for_the_hosts_frame() {
        assert_eq!(zooms_within(CANVAS, vec2(3840.0, 2160.0)), 1.0..=2.0);
        assert_eq!(zooms_within(CANVAS, vec2(1920.0, 1040.0)), 1.0..=1.6);
        assert_eq!(zooms_within(CANVAS, vec2(1216.0, 1920.0)), 1.0..=1.25);
        assert_eq!(zooms_within(CANVAS, vec2(1280.0, 672.0)), 1.0..=1.0);
        assert_eq!(zooms_within(CANVAS, vec2(960.0, 530.0)), 0.75..=0.75);
    }
}
