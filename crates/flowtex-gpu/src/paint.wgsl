// Paints the intensities of one part of the picture on to the target.

// The twin of `Uniforms` in layer.rs.
struct Uniforms {
    // The part's upper left pixel in the target.
    corner: vec2<u32>,
    size: vec2<u32>,
    channels: u32,
    is_y_down: u32,
    // The intensities of the darkest and the lightest tone.
    tone_range: vec2<f32>,
}

// The twin of `Ramp` in colors.rs. Each colour is four 16-bit channels.
struct Ramp {
    dark: vec2<u32>,
    middle: vec2<u32>,
    light: vec2<u32>,
}

// Whether the target encodes what it is given as sRGB, which the colours already are.
override target_encodes: bool;

@group(0) @binding(0) var<uniform> uniforms: Uniforms;
// As lic.wgsl wrote them, with row 0 at the smallest y.
@group(0) @binding(1) var<storage> intensities: array<u32>;
// With row 0 at the top.
@group(0) @binding(2) var<storage> ramps: array<Ramp>;

const NAN_BITS = 0x7fc00000u;

fn unpack_color(words: vec2<u32>) -> vec4<f32> {
    return vec4(unpack2x16unorm(words.x), unpack2x16unorm(words.y));
}

fn tone_of(pixel: vec2<u32>, channel: u32) -> f32 {
    let row = select(uniforms.size.y - 1u - pixel.y, pixel.y, uniforms.is_y_down != 0u);
    let plane = min(channel, uniforms.channels - 1u);
    let bits = intensities[(plane * uniforms.size.y + row) * uniforms.size.x + pixel.x];
    if bits == NAN_BITS {
        return 0.5;
    }
    let range = uniforms.tone_range;
    return saturate((bitcast<f32>(bits) - range.x) / (range.y - range.x));
}

fn linear_from_srgb(color: vec3<f32>) -> vec3<f32> {
    return select(pow((color + 0.055) / 1.055, vec3(2.4)), color / 12.92, color <= vec3(0.04045));
}

// One triangle that covers the target. The scissor cuts it to the part.
@vertex
fn cover(@builtin(vertex_index) index: u32) -> @builtin(position) vec4<f32> {
    return vec4(f32(index & 1u) * 4.0 - 1.0, f32(index & 2u) * 2.0 - 1.0, 0.0, 1.0);
}

@fragment
fn paint(@builtin(position) position: vec4<f32>) -> @location(0) vec4<f32> {
    let pixel = vec2<u32>(position.xy) - uniforms.corner;
    let tone = vec3(tone_of(pixel, 0u), tone_of(pixel, 1u), tone_of(pixel, 2u));
    let ramp = ramps[pixel.y * uniforms.size.x + pixel.x];
    let dark = unpack_color(ramp.dark).rgb;
    let middle = unpack_color(ramp.middle);
    let light = unpack_color(ramp.light).rgb;

    // Colour is linear in the tone until it saturates, so the steeper half has the true slope.
    let slope = 2.0 * max(light - middle.rgb, middle.rgb - dark);
    let color = min(max(middle.rgb + (tone - 0.5) * slope, dark), light);
    return vec4(select(color, linear_from_srgb(color), target_encodes), middle.a);
}
