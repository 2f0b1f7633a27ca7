//! Well-known binary, as ISO and PostGIS write it.

use super::shape::{Kind, Part, ShapeBuilder};
use crate::{Error, Result, limits};

/// Reads one geometry, and returns the SRID that it states.
pub(super) fn read(bytes: &[u8], builder: &mut ShapeBuilder) -> Result<Option<u32>> {
    let mut wkb = Wkb { rest: bytes, is_big_endian: false, builder };
    let srid = wkb.geometry(0)?;
    if wkb.rest.is_empty() { Ok(srid) } else { Err(damaged()) }
}

pub(super) fn damaged() -> Error {
    Error::new("the binary geometry is damaged or cut short")
}

struct Wkb<'a> {
    rest: &'a [u8],
    is_big_endian: bool,
    builder: &'a mut ShapeBuilder,
}

impl Wkb<'_> {
    /// The next bytes, with the least significant first.
    fn next<const N: usize>(&mut self) -> Result<[u8; N]> {
        let (&(mut bytes), rest) = self.rest.split_first_chunk().ok_or_else(damaged)?;
        self.rest = rest;
        if self.is_big_endian {
            bytes.reverse();
        }
        Ok(bytes)
    }

    fn count(&mut self) -> Result<u32> {
        self.next().map(u32::from_le_bytes)
    }

    fn position(&mut self, further_axes: u32) -> Result<[f64; 2]> {
        let position = [self.next()?, self.next()?].map(f64::from_le_bytes);
        (0..further_axes).try_for_each(|_| self.next::<8>().map(drop))?;
        Ok(position)
    }

    fn path(&mut self, further_axes: u32, part: Part) -> Result<()> {
        for _ in 0..self.count()? {
            let position = self.position(further_axes)?;
            self.builder.add_vertex(position)?;
        }
        self.builder.end_part(part);
        Ok(())
    }

    fn geometry(&mut self, depth: usize) -> Result<Option<u32>> {
        if depth > limits::NESTING {
            return Err(limits::nested_too_deeply());
        }
        self.is_big_endian = match self.next()? {
            [order @ (0 | 1)] => order == 0,
            _ => return Err(damaged()),
        };
        // PostGIS marks z, m and an SRID in the highest bits; ISO counts z and m in the thousands.
        let marked = self.count()?;
        let srid = if marked & 1 << 29 != 0 { Some(self.count()?) } else { None };
        let code = marked & 0x1fff_ffff;
        let further_axes = (marked >> 30).count_ones() + (code / 1000).count_ones();
        match code % 1000 {
            _ if code >= 4000 => return Err(damaged()),
            1 => {
                // An empty point is written as NaN.
                let position = self.position(further_axes)?;
                if !position.iter().all(|number| number.is_nan()) {
                    self.builder.add_vertex(position)?;
                }
                self.builder.end_part(Part::Points);
            }
            2 => self.path(further_axes, Part::Line)?,
            3 => {
                let polygon = Kind { dimension: 2, is_multiple: false };
                (0..self.count()?)
                    .try_for_each(|ring| self.path(further_axes, polygon.part(ring as usize)))?;
            }
            // The collections, among them those of curves and surfaces, whose members may be straight.
            4..=7 | 9 | 11 | 12 => (0..self.count()?).try_for_each(|_| self.geometry(depth + 1).map(drop))?,
            8..=17 => {
                return Err(Error::new("the geometry is a curve or a surface; save it as lines or polygons"));
            }
            _ => return Err(damaged()),
        }
        Ok(srid)
    }
}
