//! Sound inputs for the fuzzer to start from.

use std::fs;

use hdrcam_files::{Outputs, ResponseFile, png_bytes};
use hdrcam_model::{Image, Radiance, ResponseTable, Srgb8};
use hdrcam_protocol::camera::gvcp::{Packet, code};
use hdrcam_protocol::camera::gvsp::{Header, Leader, format, payload};
use hdrcam_protocol::camera::{Feature, PixelFormat, XML_ADDRESS, chunk};

use crate::saved;

fn colours() -> Srgb8 {
    Image::from_fn(9, 6, |x, y| [20 * x as u8, 40 * y as u8, 99])
}

pub fn picture() -> Vec<u8> {
    png_bytes(&colours()).expect("it is small")
}

/// For the target called `name`.
pub fn samples(name: &str) -> Vec<Vec<u8>> {
    let texts = |texts: &[&str]| texts.iter().map(|&text| text.into()).collect();
    match name {
        "lists" => texts(&[
            "a.png 1/500\nb c.png 16.7ms # two\n",
            "\u{feff}File;ISO;Time (ms)\r\n\"a.png\";100;0,5\r\nb c.png;100;8\r\n",
            "1/4000,250µs,2\"",
        ]),
        "images" => written(&["a.tif", "a.jpg", "b.png"]),
        "radiance" => written(&["a.pfm", "a.hdr", "a.exr"]),
        "settings" => {
            let table = ResponseTable::new(&[0.0, 0.1, 0.5, 1.0]).expect("it rises");
            let response = ResponseFile { table, noise: None }.to_string();
            let saved = "version = 1\n[features]\nToneKey = 0.2\nDeghost = \"Paper\"\nShiftX = [1, -2, 0, 0]\n";
            texts(&[
                &response,
                saved,
                "udp:127.0.0.1:3956",
                "ExposureTime[1]=1/60",
                "BalanceRatio=1,2,3",
            ])
        }
        "stream" => {
            [PixelFormat::Bayer8, PixelFormat::Rgb8, PixelFormat::Raw10, PixelFormat::LogRgb32]
                .map(frame)
                .into()
        }
        "commands" => {
            let [claim, width] = [Feature::Privilege, Feature::Width].map(|own| own.address(0));
            let commands = [
                (code::WRITE_REGISTERS, &[claim, 2, width, 64][..]),
                (code::READ_MEMORY, &[XML_ADDRESS, 16]),
                (code::DISCOVERY, &[]),
            ];
            vec![framed(commands.map(|(code, body)| Packet::command(code, code, body).encode()))]
        }
        "constraints" => texts(&[
            include_str!("../../constraints/ecpix5.lpf"),
            include_str!("../../constraints/ml605.ucf"),
        ]),
        "centroids" => texts(&[
            "Ref,Val,Package,PosX,PosY,Rot,Side\nFID1,,Fiducial_1mm,3,-3,0,top\nFID2,,,60,-40,0,top\nU1,MCU,QFN-32_5x5mm,9.5,-7,90,top\n",
            "Units used = mil\r\n\r\nDesignator Footprint Center-X(mil) Center-Y(mil) Rotation Layer\r\nR1 0603 120,5 900 180 BottomLayer\r\n",
            r#"{"version": 1, "cameras": [{"size": [64, 48], "homography": [[12, 0, 0], [0, 12, 0], [0, 0, 1]]}]}"#,
        ]),
        _ => Vec::new(),
    }
}

fn written(names: &[&str]) -> Vec<Vec<u8>> {
    let radiance: Radiance = colours().map(|pixel| pixel.map(f32::from));
    let write = |name: &&str| {
        let (path, mut outputs) = (saved(name, &[]), Outputs::new());
        outputs.picture(&path, &colours()).or_else(|_| outputs.radiance(&path, &radiance)).ok()?;
        outputs.commit().ok()?;
        fs::read(path).ok()
    };
    names.iter().map(|name| write(name).expect("there is room")).collect()
}

fn framed(packets: impl IntoIterator<Item = Vec<u8>>) -> Vec<u8> {
    packets.into_iter().flat_map(|packet| [vec![packet.len() as u8], packet].concat()).collect()
}

/// Of 16×48 pixels, with a chunk of three exposures.
fn frame(pixels: PixelFormat) -> Vec<u8> {
    let used = |k: u32| chunk::Exposure { ticks: 100 << k, set: k, ..chunk::Exposure::default() };
    let made = chunk::Exposures {
        frame: 2,
        reference: 1,
        tone_average: 5000,
        exposures: (0..3).map(used).collect(),
    };
    let mut bytes = Vec::new();
    for (id, data) in
        [(chunk::IMAGE, vec![7; 16 * 48 * pixels.bytes()]), (chunk::EXPOSURES, made.encode())]
    {
        bytes.extend(&data);
        chunk::tag(&mut bytes, id, data.len());
    }
    let leader = Leader {
        payload: payload::IMAGE_WITH_CHUNKS,
        timestamp: 0,
        pixel_format: pixels as u32,
        width: 16,
        height: 48,
        offset: (0, 0),
    };
    let mut bodies = vec![(format::LEADER, leader.encode())];
    bodies
        .extend(bytes.chunks(crate::PACKET_SIZE - 36).map(|part| (format::PAYLOAD, part.to_vec())));
    bodies.push((format::TRAILER, leader.trailer()));
    framed((0..).zip(bodies).map(|(packet, (format, body))| {
        [&Header { status: 0, block: 1, format, packet }.encode()[..], &body].concat()
    }))
}
