// HLSL: glslang wraps the entry point in another function, and passes structs by copying them.
struct Vertex { float3 position : POSITION; float3 normal : NORMAL; float4 weights : WEIGHTS; uint4 bones : BONES; };
struct Shaded { float4 position : SV_Position; float light : LIGHT; };
cbuffer Pose { float4x4 joints[32]; float4x4 camera; float3 sun; int count; };

float4 blend(Vertex vertex, float4 value) {
  float4 sum = 0;
  for (int i = 0; i < count; i++) {
    if (vertex.weights[i] == 0) return sum;
    sum += mul(joints[vertex.bones[i]], value) * vertex.weights[i];
  }
  return sum;
}

Shaded main(Vertex vertex) {
  Shaded result;
  result.position = mul(camera, blend(vertex, float4(vertex.position, 1)));
  float facing = dot(normalize(blend(vertex, float4(vertex.normal, 0)).xyz), sun);
  result.light = facing > 0 ? 0.2 + facing * 0.8 : 0.2;
  return result;
}
