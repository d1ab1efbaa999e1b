//! Paints a frame without a graphics card, for the manual and for whoever changes the layout.

use super::Rig;
use egui::epaint::{Primitive, Vertex};
use egui::{Color32, ColorImage, Pos2, Rect, Vec2, pos2};
use std::path::Path;

impl Rig {
    /// Writes `NAME.ppm` into the folder that `GLOTTIS_SCREENSHOTS` names, if it is set.
    pub fn screenshot(&self, name: &str) {
        let Some(folder) = std::env::var_os("GLOTTIS_SCREENSHOTS") else {
            return;
        };
        let context = &self.harness.ctx;
        let (size, atlas) = (
            context.content_rect().size(),
            context.fonts(|it| it.image()),
        );
        // Textures are read at the nearest texel, which suits letters but not scaled discs.
        context.tessellation_options_mut(|it| it.prerasterized_discs = false);
        let mut image = ColorImage::filled([size.x as usize, size.y as usize], Color32::BLACK);
        for clipped in context.tessellate(self.harness.output().shapes.clone(), 1.0) {
            if let Primitive::Mesh(mesh) = &clipped.primitive {
                let clip = clipped.clip_rect.intersect(context.content_rect());
                for corners in mesh.triangles() {
                    let corners = corners.map(|it| mesh.vertices[it as usize]);
                    paint(&mut image, corners, clip, &atlas);
                }
            }
        }
        let mut file = format!("P6 {} {} 255\n", size.x, size.y).into_bytes();
        file.extend(image.pixels.iter().flat_map(|it| [it.r(), it.g(), it.b()]));
        std::fs::write(Path::new(&folder).join(format!("{name}.ppm")), file).unwrap();
    }
}

fn paint(image: &mut ColorImage, corners: [Vertex; 3], clip: Rect, atlas: &ColorImage) {
    let [a, b, c] = corners.map(|it| it.pos);
    let area = |a: Pos2, b: Pos2, c: Pos2| (b - a).dot((c - a).rot90());
    let bounds = Rect::from_points(&[a, b, c]).intersect(clip);
    for y in bounds.top() as usize..bounds.bottom().ceil() as usize {
        for x in bounds.left() as usize..bounds.right().ceil() as usize {
            // A little off the middle, so that no pixel lies on the edge between two triangles.
            let at = pos2(x as f32 + 0.5013, y as f32 + 0.5037);
            let shares =
                [area(at, b, c), area(a, at, c), area(a, b, at)].map(|it| it / area(a, b, c));
            if !shares.iter().all(|&it| it >= 0.0) {
                continue;
            }
            let mix = |of: &dyn Fn(Vertex) -> f32| (0..3).map(|n| shares[n] * of(corners[n])).sum();
            let spot = Vec2::new(mix(&|it| it.uv.x), mix(&|it| it.uv.y));
            let texel = [
                spot.x * atlas.width() as f32,
                spot.y * atlas.height() as f32,
            ];
            let [r, g, b, a] =
                [0, 1, 2, 3].map(|n| f32::round(mix(&|it| it.color[n].into())) as u8);
            let ink = Color32::from_rgba_premultiplied(r, g, b, a);
            let ink = ink * atlas[(texel[0] as usize, texel[1] as usize)];
            image[(x, y)] = image[(x, y)].blend(ink);
        }
    }
}
