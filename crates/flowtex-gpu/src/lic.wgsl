// Line integral convolution, with one invocation for each pixel of a part of the picture.
//
// Positions count from the centre of the invocation's own pixel. Their rounding, and so the
// result, therefore does not depend on how the picture is cut into parts.

// The twin of `Uniforms` in part.rs.
struct Uniforms {
    size: vec2<u32>,
    margin: u32,
    channels: u32,
    is_signed: u32,
    keeps_variance: u32,
    passes_border: u32,
    passes_zeros: u32,
    samples_per_side: u32,
    samples_per_step: u32,
    mean: f32,
    power: f32,
    gain: f32,
    travel: f32,
    phase: f32,
}

// The twin of `Cell` in patch.rs.
struct Cell {
    direction: u32,
    // The state is in the low half, and the share of the top speed in the high half.
    state_and_speed: u32,
}

@group(0) @binding(0) var<uniform> uniforms: Uniforms;
// The part and its margin, row by row.
@group(0) @binding(1) var<storage> cells: array<Cell>;
// The same pixels of the texture, less its mean, for one channel after another.
@group(0) @binding(2) var<storage> texels: array<f32>;
// The weights of the samples, upstream first. Then, for each whole distance in pixels, one less
// the correlation of two values that far apart on a line.
@group(0) @binding(3) var<storage> tables: array<f32>;
// The bits of each f32, since a shader cannot be relied on to keep a NaN.
@group(0) @binding(4) var<storage, read_write> intensities: array<u32>;

const ZERO = 1u;
const BARRIER = 2u;
const MISSING = 3u;
const OUTSIDE = 4u;
const NAN_BITS = 0x7fc00000u;
// The distance between samples, in pixels.
const SPACING = 0.5;
// Settles a point that lies on the edge of a pixel, whatever its rounding.
const NUDGE = 1e-3;
// The cosine of 8°. A step that turns further reads the field a second time.
const GENTLE_TURN = 0.99;

// The invocation's pixel among the cells.
var<private> own_pixel: vec2<i32>;

// A point that moves along a streamline.
struct Walker {
    position: vec2<f32>,
    heading: vec2<f32>,
    // 1 going downstream, and -1 going upstream.
    way: f32,
    // Whether it has passed a critical point, and so no longer follows the field.
    is_coasting: bool,
}

// What a stretch of line adds to a convolution.
struct Sums {
    weighted: vec3<f32>,
    area: f32,
    power: f32,
    count: u32,
}

fn pixel_at(position: vec2<f32>) -> vec2<i32> {
    return vec2<i32>(floor(position + (0.5 + NUDGE)));
}

fn index_of(pixel: vec2<i32>) -> u32 {
    let place = vec2<u32>(own_pixel + pixel);
    return place.y * (uniforms.size.x + 2u * uniforms.margin) + place.x;
}

fn state_of(pixel: vec2<i32>) -> u32 {
    return cells[index_of(pixel)].state_and_speed & 0xffffu;
}

fn is_gap(state: u32) -> bool {
    return state == BARRIER || state == MISSING;
}

fn texel_at(position: vec2<f32>) -> vec3<f32> {
    let index = index_of(pixel_at(position));
    if uniforms.channels == 1u {
        return vec3(texels[index]);
    }
    let padded = uniforms.size + 2u * uniforms.margin;
    let plane = padded.x * padded.y;
    return vec3(texels[index], texels[index + plane], texels[index + 2u * plane]);
}

// A pixel's direction, the way that the walker goes. It is zero where the field has none.
fn direction_of(pixel: vec2<i32>, walker: Walker) -> vec2<f32> {
    let direction = unpack2x16snorm(cells[index_of(pixel)].direction);
    if uniforms.is_signed != 0u {
        return direction * walker.way;
    }
    return select(direction, -direction, dot(direction, walker.heading) < 0.0);
}

// The field's unit direction at a point, the way that the walker goes. Where there is none the
// heading stays, and the state of the next pixel decides whether the line goes on.
fn direction_at(position: vec2<f32>, walker: Walker) -> vec2<f32> {
    let corner = floor(position);
    let share = position - corner;
    let first = vec2<i32>(corner);
    let last = first + 1;
    let lower = mix(direction_of(first, walker), direction_of(vec2(last.x, first.y), walker), share.x);
    let upper = mix(direction_of(vec2(first.x, last.y), walker), direction_of(last, walker), share.x);
    let direction = mix(lower, upper, share.y);
    if dot(direction, direction) < 1e-12 {
        return walker.heading;
    }
    return normalize(direction);
}

// Aims the walker for a step of this length. Returns false if the line ends at a critical point.
//
// This is the midpoint rule. The last heading predicts the midpoint well enough to keep the second
// order, so most steps read the field once.
fn steer(walker: ptr<function, Walker>, step: f32) -> bool {
    let here = *walker;
    if here.is_coasting {
        return true;
    }
    var heading = direction_at(here.position + 0.5 * step * here.heading, here);
    if dot(heading, here.heading) <= 0.0 {
        (*walker).is_coasting = uniforms.passes_zeros != 0u;
        return uniforms.passes_zeros != 0u;
    }
    // In a tight bend the prediction is poor, and lines would spiral out of a vortex.
    if dot(heading, here.heading) < GENTLE_TURN {
        let corrected = direction_at(here.position + 0.5 * step * heading, here);
        heading = select(heading, corrected, dot(corrected, heading) > 0.0);
    }
    (*walker).heading = heading;
    return true;
}

// Moves the walker by up to a pixel. Returns false, and leaves it there, if the line ends.
fn advance(walker: ptr<function, Walker>, distance: f32) -> bool {
    let position = (*walker).position + distance * (*walker).heading;
    let left = pixel_at((*walker).position);
    let entered = pixel_at(position);
    if any(entered != left) {
        let state = state_of(entered);
        let is_barred = is_gap(state)
            || (state == OUTSIDE && uniforms.passes_border == 0u)
            || (state == ZERO && uniforms.passes_zeros == 0u);
        // Two gaps that meet only at a corner are still one wall.
        let is_pinched = all(entered != left)
            && is_gap(state_of(vec2(left.x, entered.y)))
            && is_gap(state_of(vec2(entered.x, left.y)));
        if is_barred || is_pinched {
            return false;
        }
        (*walker).is_coasting = (*walker).is_coasting || state == ZERO;
    }
    (*walker).position = position;
    return true;
}

fn reversed(walker: Walker) -> Walker {
    return Walker(walker.position, -walker.heading, -walker.way, walker.is_coasting);
}

fn add_sample(sums: ptr<function, Sums>, position: vec2<f32>, offset: i32) {
    let weight = tables[i32(uniforms.samples_per_side) + offset];
    (*sums).weighted += weight * texel_at(position);
    (*sums).area += weight;
    (*sums).power += weight * weight;
    (*sums).count += 1u;
}

fn add_half_line(sums: ptr<function, Sums>, start: Walker) {
    var walker = start;
    let step = SPACING * f32(uniforms.samples_per_step);
    var until_step = 0u;
    for (var index = 1; index <= i32(uniforms.samples_per_side); index++) {
        if until_step == 0u {
            if !steer(&walker, step) {
                return;
            }
            until_step = uniforms.samples_per_step;
        }
        until_step -= 1u;
        if !advance(&walker, SPACING) {
            return;
        }
        add_sample(sums, walker.position, index * i32(walker.way));
    }
}

// The weighted sum of the texels along the line through a point, less their mean.
fn convolve(center: Walker) -> vec3<f32> {
    var sums = Sums();
    add_sample(&sums, center.position, 0);
    add_half_line(&sums, center);
    add_half_line(&sums, reversed(center));
    if sums.count > 2u * uniforms.samples_per_side {
        return sums.weighted;
    }

    // The line was cut short. Noise keeps its contrast, and a picture its brightness.
    let own = texel_at(center.position);
    let has_weight = sums.area > 1e-6;
    if uniforms.keeps_variance == 0u {
        return select(own, sums.weighted / max(sums.area, 1e-6), has_weight);
    }
    // Within one texel, samples are not independent.
    if sums.count < 3u || !has_weight {
        return own * sqrt(uniforms.power / SPACING);
    }
    return sums.weighted * sqrt(uniforms.power / sums.power);
}

// Moves the walker along its line, and returns how far downstream that took it. At an end it turns
// back, so that streaks flow in and out of the picture at full speed.
fn slide(walker: ptr<function, Walker>, distance: f32) -> f32 {
    var offset = 0.0;
    var remaining = distance;
    var turns = 0;
    while remaining > 0.0 && turns < 2 {
        let step = min(remaining, 1.0);
        if steer(walker, step) && advance(walker, step) {
            remaining -= step;
            offset += step * (*walker).way;
        } else {
            *walker = reversed(*walker);
            turns += 1;
        }
    }
    return offset;
}

// A frame of a loop: one copy of the kernel fades out as it leaves, and another fades in.
fn blend(center: Walker, travel: f32) -> vec3<f32> {
    let phase = uniforms.phase;
    var leaving = reversed(center);
    var arriving = center;
    let lag = abs(slide(&arriving, travel * (1.0 - phase)) - slide(&leaving, travel * phase));
    let independence = tables[2u * uniforms.samples_per_side + 1u + u32(lag + 0.5)];
    let variance = 1.0 - 2.0 * phase * (1.0 - phase) * independence;
    return mix(convolve(leaving), convolve(arriving), phase) * inverseSqrt(variance);
}

fn shade(cell: Cell) -> vec3<f32> {
    if cell.direction == 0u {
        // Still water shows no noise, but a picture keeps its texel.
        return select(texel_at(vec2(0.0)), vec3(0.0), uniforms.keeps_variance != 0u);
    }
    let center = Walker(vec2(0.0), normalize(unpack2x16snorm(cell.direction)), 1.0, false);
    let travel = uniforms.travel * unpack2x16unorm(cell.state_and_speed).y;
    if travel * uniforms.phase > 0.0 {
        return blend(center, travel);
    }
    return uniforms.gain * convolve(center);
}

@compute @workgroup_size(8, 8)
fn main(@builtin(global_invocation_id) id: vec3<u32>) {
    if any(id.xy >= uniforms.size) {
        return;
    }
    own_pixel = vec2<i32>(id.xy + uniforms.margin);
    var bits = vec3(NAN_BITS);
    if state_of(vec2(0)) < MISSING {
        bits = bitcast<vec3<u32>>(uniforms.mean + shade(cells[index_of(vec2(0))]));
    }
    for (var channel = 0u; channel < uniforms.channels; channel++) {
        intensities[(channel * uniforms.size.y + id.y) * uniforms.size.x + id.x] = bits[channel];
    }
}
