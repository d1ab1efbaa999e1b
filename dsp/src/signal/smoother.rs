//! A control value that moves smoothly, and arrives.

/// Closer than this to its target, a value is set on it, so that neutral is exactly neutral.
const ARRIVED: f32 = 1e-4;

/// Two one-pole smoothers in a row, so that a jump starts gently too.
#[derive(Clone, Copy, Debug, Default)]
pub struct Smoother(Option<[f32; 2]>);

impl Smoother {
    pub const fn at(value: f32) -> Self {
        Self(Some([value; 2]))
    }

    pub fn is_at(&self, value: f32) -> bool {
        self.0 == Some([value; 2])
    }

    /// Moves on by one step, and returns the values before and after. The first step is a jump.
    pub fn step(&mut self, target: f32, smoothing: f32) -> (f32, f32) {
        let [lead, value] = self.0.get_or_insert([target; 2]);
        let before = *value;
        *lead += (target - *lead) * smoothing;
        *value += (*lead - *value) * smoothing;
        if (target - *value).abs().max((target - *lead).abs()) < ARRIVED {
            (*lead, *value) = (target, target);
        }
        (before, *value)
    }
}
