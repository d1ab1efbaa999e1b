//! Drawing in fixed canvas units. Shapes and text are scaled before they are rasterised, so they
//! are sharp at any size.

use super::notice::Notice;
use super::theme::{self, Font};
use egui::text::{LayoutJob, TextWrapping};
use egui::{Align2, Color32, Id, Mesh, Pos2, Rect, Response, Sense, Stroke, StrokeKind, Ui, Vec2};
use egui::{pos2, vec2};

pub const fn area(left: f32, top: f32, width: f32, height: f32) -> Rect {
    Rect::from_min_max(pos2(left, top), pos2(left + width, top + height))
}

pub struct Canvas<'a> {
    pub ui: &'a mut Ui,
    pub zoom: f32,
    /// What a widget has to tell the user, for the view to take and show.
    pub notice: Option<Notice>,
    origin: Pos2,
}

impl<'a> Canvas<'a> {
    pub const SIZE: Vec2 = vec2(960.0, 600.0);

    /// Centred, if a host has forced the window into another shape.
    pub fn fill_window(ui: &'a mut Ui) -> Self {
        let window = ui.ctx().content_rect();
        let zoom = glottis_host::window::zoom_for(Self::SIZE, window.size());
        let margin = (window.size() - Self::SIZE * zoom).max(Vec2::ZERO) / 2.0;
        ui.ctx().global_style_mut(|style| theme::apply(style, zoom));
        ui.set_style(ui.ctx().global_style());
        ui.set_clip_rect(window);
        ui.painter().rect_filled(window, 0.0, theme::BACKDROP);
        let origin = window.min + margin.round();
        Self {
            ui,
            zoom,
            notice: None,
            origin,
        }
    }

    fn point(&self, point: Pos2) -> Pos2 {
        self.origin + point.to_vec2() * self.zoom
    }

    pub fn on_screen(&self, rect: Rect) -> Rect {
        Rect::from_min_max(self.point(rect.min), self.point(rect.max))
    }

    pub fn interact(&self, rect: Rect, id: Id, sense: Sense) -> Response {
        self.ui.interact(self.on_screen(rect), id, sense)
    }

    pub fn fill(&self, rect: Rect, corner: f32, colour: Color32) {
        let painter = self.ui.painter();
        painter.rect_filled(self.on_screen(rect), corner * self.zoom, colour);
    }

    pub fn outline(&self, rect: Rect, corner: f32, colour: Color32) {
        let (rect, stroke) = (self.on_screen(rect), Stroke::new(self.zoom, colour));
        let painter = self.ui.painter();
        painter.rect_stroke(rect, corner * self.zoom, stroke, StrokeKind::Inside);
    }

    pub fn panel(&self, rect: Rect, colour: Color32) {
        self.fill(rect, 8.0, colour);
        self.outline(rect, 8.0, theme::EDGE);
    }

    pub fn disc(&self, centre: Pos2, radius: f32, colour: Color32) {
        let painter = self.ui.painter();
        painter.circle_filled(self.point(centre), radius * self.zoom, colour);
    }

    pub fn ring(&self, centre: Pos2, radius: f32, colour: Color32) {
        let stroke = Stroke::new(1.5 * self.zoom, colour);
        self.ui
            .painter()
            .circle_stroke(self.point(centre), radius * self.zoom, stroke);
    }

    /// A small lamp.
    pub fn light(&self, centre: Pos2, is_on: bool, colour: Color32) {
        if is_on {
            self.disc(centre, 7.0, colour.gamma_multiply(0.25));
        }
        self.disc(centre, 3.5, if is_on { colour } else { theme::HOVERED });
    }

    /// A disc that is lit from above.
    pub fn dome(&self, centre: Pos2, radius: f32, colour: Color32) {
        const SIDES: u32 = 48;
        let top = colour.lerp_to_gamma(Color32::WHITE, 0.07);
        let bottom = colour.lerp_to_gamma(Color32::BLACK, 0.3);
        // A mesh has no smoothed edge, so a disc lies under it.
        self.disc(centre, radius, colour);
        let mut mesh = Mesh::default();
        for side in 0..SIDES {
            let direction = Vec2::angled(std::f32::consts::TAU * side as f32 / SIDES as f32);
            let shade = top.lerp_to_gamma(bottom, 0.5 + 0.5 * direction.y);
            mesh.colored_vertex(self.point(centre + direction * (radius - 0.5)), shade);
            if side > 1 {
                mesh.add_triangle(0, side - 1, side);
            }
        }
        self.ui.painter().add(mesh);
    }

    pub fn line(&self, points: impl IntoIterator<Item = Pos2>, width: f32, colour: Color32) {
        let points = points.into_iter().map(|it| self.point(it)).collect();
        let stroke = Stroke::new(width * self.zoom, colour);
        self.ui.painter().line(points, stroke);
    }

    /// Fills from a curve down to `floor`, fading out on the way from `ceiling`.
    pub fn shade(&self, curve: &[Pos2], ceiling: f32, floor: f32, colour: Color32) {
        let mut mesh = Mesh::default();
        for (index, &point) in (0..).zip(curve) {
            for point in [point, pos2(point.x, floor)] {
                let strength = egui::remap_clamp(point.y, floor..=ceiling, 0.15..=1.0);
                mesh.colored_vertex(self.point(point), colour.gamma_multiply(strength));
            }
            if index > 0 {
                mesh.add_triangle(2 * index - 2, 2 * index - 1, 2 * index);
                mesh.add_triangle(2 * index - 1, 2 * index, 2 * index + 1);
            }
        }
        self.ui.painter().add(mesh);
    }

    /// Returns the text's width.
    pub fn text(&self, at: Pos2, anchor: Align2, text: &str, font: Font, colour: Color32) -> f32 {
        let (at, font) = (self.point(at), font.at(self.zoom));
        let drawn = self.ui.painter().text(at, anchor, text, font, colour);
        drawn.width() / self.zoom
    }

    pub fn size_of(&self, text: &str, font: Font) -> Vec2 {
        let (painter, font) = (self.ui.painter(), font.at(self.zoom));
        painter
            .layout_no_wrap(text.to_owned(), font, theme::TEXT)
            .size()
            / self.zoom
    }

    /// A word or two of small print. Returns its width.
    pub fn label(&self, at: Pos2, anchor: Align2, text: &str) -> f32 {
        self.text(at, anchor, text, theme::SMALL, theme::MUTED)
    }

    /// One centred line, ending in an ellipsis if it is too long.
    pub fn text_within(&self, rect: Rect, text: &str, font: Font, colour: Color32) {
        let rect = self.on_screen(rect);
        let mut job = LayoutJob::simple_singleline(text.to_owned(), font.at(self.zoom), colour);
        job.wrap = TextWrapping::truncate_at_width(rect.width());
        let galley = self.ui.painter().layout_job(job);
        let corner = rect.center() - galley.size() / 2.0;
        self.ui.painter().galley(corner, galley, colour);
    }

    /// A panel's title, in its top left corner. Returns where the next thing on that line may go.
    pub fn heading(&self, panel: Rect, title: &str) -> Pos2 {
        let at = panel.min + vec2(14.0, 18.0);
        let width = self.text(at, Align2::LEFT_CENTER, title, theme::HEADING, theme::MUTED);
        at + vec2(width + 18.0, 0.0)
    }

    /// A stroke of a curve's colour with its name. Returns where the next may go.
    pub fn legend(&self, at: Pos2, name: &str, colour: Color32) -> Pos2 {
        self.line([at, at + vec2(12.0, 0.0)], 2.0, colour);
        let at = at + vec2(17.0, 0.0);
        let width = self.text(at, Align2::LEFT_CENTER, name, theme::SMALL, theme::MUTED);
        at + vec2(width + 14.0, 0.0)
    }
}
