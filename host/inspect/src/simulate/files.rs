//! A simulation as a folder that `inspect calibrate` and `inspect scan` read.

use std::path::{Path, PathBuf};

use hdrcam_files::{FileError, Outputs, check_outputs};

use super::{Passing, Simulation, Truth};
use crate::output::{NewFolders, csv_text};
use crate::{InspectError, stored};

/// What a simulation wrote.
#[derive(Clone, Debug, PartialEq)]
pub struct Written {
    /// Each camera's frame of the calibration board.
    pub calibration: Vec<PathBuf>,
    /// The recording of the boards to inspect.
    pub boards: PathBuf,
    /// The recording of the good board.
    pub good: PathBuf,
    /// The centroid file.
    pub parts: PathBuf,
    /// The file of the truth.
    pub truth: PathBuf,
    /// Each camera's frames in `boards`.
    pub rows: usize,
    /// Their width and height.
    pub size: (usize, usize),
}

impl Simulation {
    /// Writes the calibration frames, a good board and `count` others into `folder`, all or none,
    /// unless that would replace one of `inputs`. `begun` is told each board's number.
    pub fn write(
        &self,
        folder: &Path,
        count: usize,
        inputs: &[PathBuf],
        mut begun: impl FnMut(usize),
    ) -> Result<Written, InspectError> {
        let cameras = self.cameras.len();
        let [boards, good, parts, truth_path, calibration] =
            ["boards", "good", "parts.csv", "truth.json", "calibration"]
                .map(|name| folder.join(name));
        if let Some(old) = [&boards, &good]
            .map(|own| own.join(format!("cam{cameras}")))
            .iter()
            .find(|old| old.exists())
        {
            return Err(InspectError::Usage(format!(
                "{} is left from a rig of more cameras; name another folder",
                old.display()
            )));
        }
        // Files are dropped before the folders that hold them.
        let mut folders = NewFolders::default();
        let mut files = Outputs::new();
        folders.create(&calibration)?;
        let calibration: Vec<_> =
            (0..cameras).map(|k| calibration.join(format!("cam{k}.png"))).collect();
        check_outputs(&[&calibration[..], &[parts.clone(), truth_path.clone()]].concat(), inputs)?;
        for (path, picture) in calibration.iter().zip(self.calibration_frames()) {
            files.picture(path, &picture)?;
        }

        let mut record = |folder: &Path, passes: &mut dyn Iterator<Item = Passing>| {
            let own: Vec<_> = (0..cameras).map(|k| folder.join(format!("cam{k}"))).collect();
            own.iter().try_for_each(|path| folders.create(path))?;
            let (mut lists, mut truth) = (vec![String::new(); cameras], Truth::default());
            for passing in passes {
                for frame in &passing.truth.frames {
                    let ((picture, shutter), name) =
                        (passing.frame(frame), format!("{:04}.png", frame.index));
                    let path = own[frame.camera].join(&name);
                    check_outputs(std::slice::from_ref(&path), inputs)?;
                    files.picture(&path, &picture)?;
                    lists[frame.camera] += &format!("{name} {}\n", shutter.seconds());
                }
                truth.boards.push(passing.truth);
            }
            own.iter()
                .zip(lists)
                .try_for_each(|(own, list)| files.bytes(&own.join("times.txt"), list.as_bytes()))?;
            Ok::<_, FileError>(truth)
        };
        record(&good, &mut [self.good()].into_iter())?;
        let truth = record(
            &boards,
            &mut (1..=count).inspect(|&number| begun(number)).zip(self.boards()).map(|both| both.1),
        )?;
        files.bytes(&parts, self.centroid_file().as_bytes())?;
        files.bytes(&truth_path, stored::to_json(&truth).as_bytes())?;
        files.commit()?;
        let rows = truth.boards.iter().map(|board| board.frames.len() / cameras).sum();
        Ok(Written {
            calibration,
            boards,
            good,
            parts,
            truth: truth_path,
            rows,
            size: self.cameras[0].size,
        })
    }

    fn centroid_file(&self) -> String {
        let heading =
            ["Ref", "Val", "Package", "PosX (mm)", "PosY (mm)", "Rot", "Side"].map(String::from);
        let rows = self.specimen.layout.components.iter().map(|own| {
            let part = &own.part;
            let [name, value, package] =
                [&part.name, &part.value, &part.package].map(|text| crate::output::as_text(text));
            let [x, y, degrees] =
                [part.x_mm, part.y_mm, part.degrees].map(|number| number.to_string());
            [name, value, package, x, y, degrees, part.side.to_string()]
        });
        csv_text([heading].into_iter().chain(rows))
    }
}
