// Early returns, a switch that falls through, and a discard in a function that a loop's continue block calls.
#version 450
layout(location = 0) in vec2 uv;
layout(location = 1) flat in int mode;
layout(location = 0) out vec4 color;
layout(binding = 0) uniform Light { vec3 tint; int steps; } light;
layout(binding = 1) uniform sampler2D image;

float falloff(float d) {
  if (d > 1.0) return 0.0;
  return 1.0 - d * d;
}

int next(int i) {
  if (i > 99) discard;
  return i + 1;
}

void main() {
  float sum = falloff(uv.x) + falloff(uv.y);
  for (int i = 0; i < light.steps; i = next(i)) sum += falloff(length(uv) * float(i));
  switch (mode) {
    case 0: sum *= 2.0;
    case 1: case 2: sum += texture(image, uv).r; break;
    case 7: discard;
    default: sum = 1.0;
  }
  if (false) sum = -sum;
  color = vec4(light.tint * sum, 1.0);
}
