//! Small systems of linear equations.

use super::vector::vectorised;
use std::hint::black_box;
use std::ops::Range;

pub fn multiply<const N: usize>(symmetric: &[[f64; N]; N], vector: &[f64; N]) -> [f64; N] {
    let mut product = [0.0; N];
    for (column, &value) in symmetric.iter().zip(vector) {
        (0..N).for_each(|n| product[n] += column[n] * value);
    }
    product
}

vectorised! {
    /// Adds one equation of a least-squares problem to these rows of its normal matrix.
    pub fn add_outer<const N: usize>(matrix: &mut [[f64; N]; N], equation: &[f64; N], rows: Range<usize>) {
        for row in rows {
            // Hidden, or the compiler runs several rows at once with slow gathers.
            let scale = black_box(equation[row]);
            for column in 0..N {
                matrix[row][column] += scale * equation[column];
            }
        }
    }

    /// Inverts the first `size` rows and columns in place; the rest must be zero. There is no
    /// pivoting, so they must be positive definite.
    pub fn invert<const N: usize>(matrix: &mut [[f64; N]; N], size: usize) {
        for pivot in 0..size {
            let scale = 1.0 / std::mem::replace(&mut matrix[pivot][pivot], 1.0);
            let scaled = matrix[pivot].map(|value| value * scale);
            for row in &mut matrix[..size] {
                let factor = black_box(std::mem::take(&mut row[pivot]));
                for column in 0..N {
                    row[column] -= factor * scaled[column];
                }
            }
            matrix[pivot] = scaled;
        }
    }
}
