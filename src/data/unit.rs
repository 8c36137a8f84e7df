//! The units of a cross section.

/// A multiple of the barn.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct AreaUnit {
    /// It is 10^`exponent` pb.
    exponent: i32,
}

impl AreaUnit {
    pub const PICOBARN: Self = Self { exponent: 0 };

    /// The first name of a unit is the one that is written.
    pub const NAMES: &[(&str, Self)] = &[
        ("ab", Self { exponent: -6 }),
        ("fb", Self { exponent: -3 }),
        ("pb", Self::PICOBARN),
        ("nb", Self { exponent: 3 }),
        ("µb", Self { exponent: 6 }),
        ("ub", Self { exponent: 6 }),
        ("mb", Self { exponent: 9 }),
    ];

    /// The area in a unit such as `pb` or `fb/GeV`. None if it is per anything but GeV.
    pub fn in_text(unit: &str) -> Option<Self> {
        let (area, per) = unit.split_once('/').unwrap_or((unit, "GeV"));
        let found = Self::NAMES.iter().find(|(name, _)| name.eq_ignore_ascii_case(area.trim()));
        found.filter(|_| per.to_lowercase().contains("gev")).map(|&(_, own)| own)
    }

    pub fn picobarn(self) -> f64 {
        10f64.powi(self.exponent)
    }
}
