#version 450
layout(location = 0) in float radius;
layout(location = 1) flat in int rings;
layout(location = 0) out float glow;

float falloff(float d) {
  return 1.0 - d * d;
}

void main() {
  float sum = 0.0;
  for (int i = 0; i < rings; i++)
    sum += falloff(radius * float(i));
  glow = sum;
}
