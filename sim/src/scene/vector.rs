//! Three numbers: a point, a direction or a linear colour.

use std::ops::{Add, Index, Mul, Sub};

#[derive(Clone, Copy, Debug, Default)]
pub struct Vector(pub [f32; 3]);

/// Linear red, green and blue.
pub type Colour = Vector;

pub const fn xyz(x: f32, y: f32, z: f32) -> Vector {
    Vector([x, y, z])
}

pub const fn rgb(red: f32, green: f32, blue: f32) -> Colour {
    Vector([red, green, blue])
}

/// `f32::min` without its care for NaN, which costs several instructions in the inner loops.
pub fn lesser(a: f32, b: f32) -> f32 {
    if a < b { a } else { b }
}

/// Likewise for `f32::max`.
pub fn greater(a: f32, b: f32) -> f32 {
    if a > b { a } else { b }
}

/// Eases from 0 at `from` to 1 at `to`, which may be the smaller.
pub fn ease(from: f32, to: f32, value: f32) -> f32 {
    let t = ((value - from) / (to - from)).clamp(0.0, 1.0);
    t * t * (3.0 - 2.0 * t)
}

impl Vector {
    /// `length` along one axis.
    pub fn along(axis: usize, length: f32) -> Self {
        let mut vector = Self::default();
        vector.0[axis] = length;
        vector
    }

    pub fn map(self, f: impl Fn(f32) -> f32) -> Self {
        xyz(f(self[0]), f(self[1]), f(self[2]))
    }

    pub fn zip(self, other: Self, f: impl Fn(f32, f32) -> f32) -> Self {
        let both = |axis| f(self[axis], other[axis]);
        xyz(both(0), both(1), both(2))
    }

    pub fn dot(self, other: Self) -> f32 {
        self[0] * other[0] + self[1] * other[1] + self[2] * other[2]
    }

    pub fn length(self) -> f32 {
        self.dot(self).sqrt()
    }

    pub fn unit(self) -> Self {
        self * self.length().recip()
    }

    /// `self` at 0, `other` at 1.
    pub fn mix(self, other: Self, amount: f32) -> Self {
        self + (other - self) * amount
    }
}

impl Index<usize> for Vector {
    type Output = f32;
    fn index(&self, axis: usize) -> &f32 {
        &self.0[axis]
    }
}

impl Add for Vector {
    type Output = Self;
    fn add(self, other: Self) -> Self {
        self.zip(other, f32::add)
    }
}

impl Sub for Vector {
    type Output = Self;
    fn sub(self, other: Self) -> Self {
        self.zip(other, f32::sub)
    }
}

impl Mul for Vector {
    type Output = Self;
    fn mul(self, other: Self) -> Self {
        self.zip(other, f32::mul)
    }
}

impl Mul<f32> for Vector {
    type Output = Self;
    fn mul(self, factor: f32) -> Self {
        self.map(|value| value * factor)
    }
}
