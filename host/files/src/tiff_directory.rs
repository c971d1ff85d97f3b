//! The directories of a TIFF or DNG, read as leniently as real writers need.

use std::path::Path;

use gamut_dng::tags;
use gamut_ifd::{ByteOrder, Ifd, IfdReader, ReadAt, TiffFile, Value, Variant};

use crate::FileError;
use crate::limits::check_size;

pub(crate) const PREDICTOR: u16 = 317;
/// The most images in a file, the most tags in a directory and the most values in a tag.
const MOST: (usize, usize, u64) = (64, 512, 1 << 24);

/// The tags of one image.
#[derive(Clone)]
pub(crate) struct Directory {
    pub fields: Ifd,
    pub order: ByteOrder,
}

impl Directory {
    /// Those of the first image, and then of all others. A tag that cannot be read, such as a
    /// name that is not UTF-8, is left out.
    pub fn all(source: impl ReadAt, path: &Path) -> Result<Vec<Self>, FileError> {
        let failed = |cause| FileError::decode(path, cause);
        let mut reader = IfdReader::open(source).map_err(failed)?;
        let (mut offsets, mut all) = (vec![reader.first_ifd_offset()], Vec::new());
        for index in 0..MOST.0 {
            let Some(&offset) = offsets.get(index) else { break };
            let listed = match reader.read_ifd(offset) {
                Ok(listed) => listed,
                Err(cause) if index == 0 => return Err(failed(cause)),
                Err(_) => continue,
            };
            let mut fields = Ifd::new();
            for entry in listed.entries.iter().take(MOST.1).filter(|entry| entry.count <= MOST.2) {
                reader.value(entry).into_iter().for_each(|value| fields.set(entry.tag, value));
            }
            let inner = fields.get_u64_vec(tags::SUB_IFDS).unwrap_or_default();
            for offset in inner.into_iter().take(MOST.0).chain([listed.next]) {
                if offset != 0 && !offsets.contains(&offset) {
                    offsets.push(offset);
                }
            }
            all.push(Self { fields, order: reader.order() });
        }
        Ok(all)
    }

    /// A tag's values, whichever type it has. There are none if one is not finite.
    pub fn numbers(&self, tag: u16) -> Vec<f64> {
        fn widened<T: Copy + Into<f64>>(values: &[T]) -> Vec<f64> {
            values.iter().map(|&value| value.into()).collect()
        }
        fn divided<T: Copy + Into<f64>>(ratios: &[(T, T)]) -> Vec<f64> {
            ratios.iter().map(|&(above, below)| above.into() / below.into()).collect()
        }
        let numbers = match self.fields.get(tag) {
            Some(Value::Rational(ratios)) => divided(ratios),
            Some(Value::SRational(ratios)) => divided(ratios),
            Some(Value::Undefined(values)) => widened(values),
            Some(Value::SShort(values)) => widened(values),
            Some(Value::SLong(values)) => widened(values),
            Some(Value::Float(values)) => widened(values),
            Some(Value::Double(values)) => widened(values),
            other => widened(&other.and_then(Value::as_u32_vec).unwrap_or_default()),
        };
        if numbers.iter().all(|number| number.is_finite()) { numbers } else { Vec::new() }
    }

    pub fn array<const N: usize>(&self, tag: u16) -> Option<[f64; N]> {
        self.numbers(tag).try_into().ok()
    }

    /// A tag's first value, as a count or a code.
    pub fn whole(&self, tag: u16) -> Option<usize> {
        self.numbers(tag).first().map(|&number| number as usize)
    }

    pub fn planes(&self) -> usize {
        self.whole(tags::SAMPLES_PER_PIXEL).unwrap_or(1)
    }

    /// Whether each plane is stored apart from the others.
    pub fn is_planar(&self) -> bool {
        self.planes() > 1 && self.whole(tags::PLANAR_CONFIGURATION) == Some(2)
    }

    /// Width and height. They are held to the limits, and so are those of a tile.
    pub fn size(&self, path: &Path) -> Result<(usize, usize), FileError> {
        let side = |tag| self.whole(tag).unwrap_or(0);
        if self.fields.get(tags::TILE_WIDTH).is_some() {
            check_size(path, (side(tags::TILE_WIDTH), side(tags::TILE_LENGTH)))?;
        }
        let size = (side(tags::IMAGE_WIDTH), side(tags::IMAGE_LENGTH));
        check_size(path, size).map(|()| size)
    }

    /// The strips or tiles within `file`, and the tags of their offsets and their lengths.
    pub fn chunks<'a>(
        &self,
        file: &'a [u8],
        path: &Path,
    ) -> Result<(Vec<&'a [u8]>, [u16; 2]), FileError> {
        let pair = match self.fields.get(tags::TILE_OFFSETS) {
            Some(_) => [tags::TILE_OFFSETS, tags::TILE_BYTE_COUNTS],
            None => [tags::STRIP_OFFSETS, tags::STRIP_BYTE_COUNTS],
        };
        let [offsets, lengths] = pair.map(|tag| self.numbers(tag));
        let chunk =
            |(offset, length): (f64, f64)| file.get(offset as usize..)?.get(..length as usize);
        let chunks: Option<_> = offsets.into_iter().zip(lengths).map(chunk).collect();
        Ok((chunks.ok_or_else(|| FileError::Truncated { path: path.into() })?, pair))
    }

    /// A TIFF with this image's stored samples, described by `fields` in place of its own tags.
    /// A decoder can then unpack samples whose meaning it would refuse.
    pub fn relabelled(
        &self,
        file: &[u8],
        mut fields: Ifd,
        path: &Path,
    ) -> Result<Vec<u8>, FileError> {
        let (_, [offsets, lengths]) = self.chunks(file, path)?;
        let raised = |tag, by: usize| {
            Value::Long(self.numbers(tag).iter().map(|n| (n + by as f64) as u32).collect())
        };
        let kept = [
            tags::IMAGE_WIDTH,
            tags::IMAGE_LENGTH,
            tags::COMPRESSION,
            tags::ROWS_PER_STRIP,
            tags::TILE_WIDTH,
            tags::TILE_LENGTH,
            tags::ROW_INTERLEAVE_FACTOR,
            tags::COLUMN_INTERLEAVE_FACTOR,
        ];
        for tag in kept {
            // Some writers give each strip a count of rows of its own.
            let own = self.whole(tag).filter(|_| fields.get(tag).is_none());
            own.inspect(|&value| fields.set(tag, Value::Long(vec![value as u32])));
        }
        fields.set(lengths, raised(lengths, 0));
        let head = head(fields, self.order, offsets, |length| raised(offsets, length));
        Ok([&head.map_err(|cause| FileError::decode(path, cause))?, file].concat())
    }
}

/// The start of a TIFF of one image. The tag `offsets` is `placed` for that start's length.
pub(crate) fn head(
    fields: Ifd,
    order: ByteOrder,
    offsets: u16,
    placed: impl Fn(usize) -> Value,
) -> gamut_dng::Result<Vec<u8>> {
    let mut file = TiffFile { order, variant: Variant::Classic, ifds: vec![fields] };
    let mut write = |length| {
        file.ifds[0].set(offsets, placed(length));
        gamut_ifd::write(&file)
    };
    let length = write(0)?.len().next_multiple_of(4);
    let mut head = write(length)?;
    head.resize(length, 0);
    Ok(head)
}
