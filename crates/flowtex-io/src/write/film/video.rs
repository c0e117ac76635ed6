use std::ffi::OsString;
use std::io::{self, Read, Write};
use std::path::Path;
use std::process::{Command, Stdio};

use flowtex_paint::Picture;

/// Pipes the frames through ffmpeg. Video has no transparency, so gaps are black.
pub(super) fn write(
    path: &Path,
    format: &str,
    frames: &mut dyn Iterator<Item = io::Result<Picture>>,
    rate: f64,
) -> io::Result<()> {
    let Some(first) = frames.next().transpose()? else { return Ok(()) };
    let codec = if format == "mp4" {
        "libx264 -crf 18 -movflags +faststart"
    } else {
        "libvpx-vp9 -crf 24 -b:v 0"
    };
    // Without these tags players guess, and shift the colours. IEC 61966-2-1 is sRGB.
    let options = format!(
        "-v error -y -f rawvideo -pix_fmt rgb24 -s {}x{} -r {rate} -i pipe:0 \
         -vf pad=ceil(iw/2)*2:ceil(ih/2)*2,scale=out_color_matrix=bt709,\
         setparams=color_primaries=bt709:color_trc=iec61966-2-1 \
         -colorspace bt709 -color_primaries bt709 -color_trc iec61966-2-1 -color_range tv \
         -pix_fmt yuv420p -c:v {codec} -f {format}",
        first.width(),
        first.height()
    );
    // Without the prefix, a name with a colon in it would be taken for a protocol.
    let mut target = OsString::from("file:");
    target.push(path);
    let mut command = Command::new("ffmpeg");
    command
        .args(options.split(' '))
        .arg(target)
        .stdin(Stdio::piped())
        .stdout(Stdio::null())
        .stderr(Stdio::piped());
    let mut child = command.spawn().map_err(|cause| match cause.kind() {
        io::ErrorKind::NotFound => io::Error::other(
            "video needs ffmpeg, which is not on the PATH; install it, or save as .png or .gif",
        ),
        _ => cause,
    })?;
    let (Some(mut input), Some(mut errors)) = (child.stdin.take(), child.stderr.take()) else {
        return Err(io::Error::other("ffmpeg has no pipes"));
    };
    let listener = std::thread::spawn(move || {
        let mut text = String::new();
        errors.read_to_string(&mut text).map(|_| text)
    });
    let fed = std::iter::once(Ok(first)).chain(frames).try_for_each(|picture| {
        let over_black =
            |[r, g, b, a]: [u8; 4]| [r, g, b].map(|c| (u16::from(c) * u16::from(a) / 255) as u8);
        input.write_all(super::pixels(&picture?).map(over_black).collect::<Vec<_>>().as_flattened())
    });
    drop(input);
    if child.wait()?.success() {
        return fed;
    }
    let said = listener.join().ok().and_then(Result::ok).unwrap_or_default();
    Err(io::Error::other(format!(
        "ffmpeg failed ({}); save as .png or .gif instead",
        said.lines().next().unwrap_or("it was stopped")
    )))
}
