//! Stands in for the back end on processors that have none.

use ferrogl_simd::Level;

use crate::builder::Plan;
use crate::run::Arguments;

#[derive(Clone, Copy)]
pub enum Target {}

impl Target {
    pub fn of(_: Level) -> Option<Self> {
        None
    }

    pub fn vectors_in_group(self) -> usize {
        match self {}
    }
}

pub enum Kernels {}

impl Kernels {
    pub fn compile(target: Target, _: Vec<Plan>, _: &str) -> Option<Self> {
        match target {}
    }

    pub fn scratch_registers(&self) -> usize {
        match *self {}
    }

    pub fn run(&self, _: usize, _: Arguments) -> u32 {
        match *self {}
    }
}
