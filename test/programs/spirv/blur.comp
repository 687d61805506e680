// Unrolled loops, which give many lines that differ only in their ids; local arrays and structs.
#version 450
#extension GL_EXT_control_flow_attributes : require
layout(local_size_x = 64) in;
layout(binding = 0) buffer Pixels { vec4 pixels[]; };
layout(binding = 1) buffer Counts { uint bright; uint bins[16]; };
shared vec4 tile[68];

struct Range { float low; float high; };

float luma(vec4 pixel) { return dot(pixel.rgb, vec3(0.3, 0.6, 0.1)); }

void widen(inout Range range, float value) {
  if (value < range.low) range.low = value;
  if (value > range.high) range.high = value;
}

void main() {
  uint here = gl_LocalInvocationID.x;
  tile[here + 2] = pixels[gl_GlobalInvocationID.x];
  barrier();
  float weights[5] = float[](1.0, 4.0, 6.0, 4.0, 1.0);
  Range range = Range(1.0, 0.0);
  vec4 sum = vec4(0.0);
  [[unroll]] for (int i = 0; i < 5; i++) {
    sum += tile[here + i] * weights[i];
    widen(range, luma(tile[here + i]));
  }
  uint bin = 0;
  do {
    if (float(bin) > range.high * 16.0) break;
    if (float(bin) < range.low * 16.0) continue;
    atomicAdd(bins[bin], 1);
  } while (++bin < 16);
  if (luma(sum) > 8.0 && range.low > 0.25) atomicAdd(bright, 1);
  pixels[gl_GlobalInvocationID.x] = sum / 16.0;
}
