//! What an instruction can write.

use ferrogl_ir::{Output, Varying};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Destination {
    Temporary(usize),
    Position,
    Color { back: bool, secondary: bool },
    FogCoord,
    PointSize,
    TexCoord(u8),
    FragColor,
    FragData(u8),
    Depth,
}

impl Destination {
    pub fn output(self, component: u8) -> Option<Output> {
        Some(match (self, component) {
            (Self::Position, _) => Output::Position(component),
            (Self::Color { back, secondary }, _) => {
                let color = if secondary { Varying::SecondaryColor } else { Varying::Color };
                if back { Output::Back(color, component) } else { Output::Varying(color, component) }
            }
            (Self::FogCoord, 0) => Output::Varying(Varying::FogCoord, 0),
            (Self::PointSize, 0) => Output::PointSize,
            (Self::TexCoord(unit), _) => Output::Varying(Varying::TexCoord(unit), component),
            (Self::FragColor, _) => Output::FragColor(component),
            (Self::FragData(buffer), _) => Output::FragData(buffer, component),
            (Self::Depth, 2) => Output::FragDepth,
            _ => return None,
        })
    }
}
