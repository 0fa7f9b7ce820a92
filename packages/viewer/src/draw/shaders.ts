// The shaders. A colour is looked up for each pixel from the value there. The camera is orthographic, and a face that
// looks straight at it has exactly the legend's colour.

const VARYINGS = `
varying vec4 vValue;
varying vec3 vRest;
varying vec3 vSeen;
varying float vAcross;`;

/** Faces and thin lines. */
export const SOLID_VERTEX = `${VARYINGS}
attribute vec3 offset;
attribute vec4 value;
uniform float amplitude;
uniform float lift;
void main() {
  vValue = value;
  vRest = position;
  vAcross = 0.0;
  vSeen = (modelViewMatrix * vec4(position + amplitude * offset, 1.0)).xyz;
  gl_Position = projectionMatrix * vec4(vSeen.xy, vSeen.z + lift, 1.0);
}`;

/** A line or an arrow of constant width. `position` is a share of its length, then widths along it and across it. */
export const RIBBON_VERTEX = `${VARYINGS}
attribute vec3 restA;
attribute vec3 restB;
attribute vec3 offsetA;
attribute vec3 offsetB;
attribute vec4 valueA;
attribute vec4 valueB;
uniform float amplitude;
uniform float lift;
uniform float pixel;
uniform float width;
uniform bool arrow;
void main() {
  vec3 a = (modelViewMatrix * vec4(restA + amplitude * offsetA, 1.0)).xyz;
  vec3 b = (modelViewMatrix * vec4(restB + amplitude * offsetB, 1.0)).xyz;
  float pixels = length(b.xy - a.xy) / pixel;
  vec2 along = pixels > 1e-4 ? normalize(b.xy - a.xy) : vec2(1.0, 0.0);
  float size = arrow ? width * min(1.0, pixels / (8.0 * width)) : restA == restB ? 1.8 * width : width;
  vValue = mix(valueA, valueB, position.x);
  vRest = mix(restA, restB, position.x);
  vAcross = position.z;
  vSeen = mix(a, b, position.x);
  vSeen.xy += size * pixel * (position.y * along + position.z * vec2(-along.y, along.x));
  gl_Position = projectionMatrix * vec4(vSeen.xy, vSeen.z + lift + 2.0 * width * pixel, 1.0);
}`;

/** The symbols of supports and loads. A `corner` is in units of about a pixel, from the point that the symbol stands on. */
export const GLYPH_VERTEX = `
attribute vec3 offset;
attribute vec3 corner;
attribute vec3 tint;
uniform float amplitude;
uniform float glyphUnit;
uniform float lift;
uniform vec4 plane;
uniform bool clipped;
varying vec3 vSeen;
varying vec3 vTint;
void main() {
  bool cutAway = clipped && dot(plane.xyz, position) > plane.w + 1e-6;
  vTint = tint;
  vSeen = (modelViewMatrix * vec4(position + amplitude * offset + (cutAway ? 0.0 : glyphUnit) * corner, 1.0)).xyz;
  gl_Position = projectionMatrix * vec4(vSeen.xy, vSeen.z + lift, 1.0);
}`;

export const GLYPH_FRAGMENT = `
varying vec3 vSeen;
varying vec3 vTint;
void main() {
  vec3 normal = normalize(cross(normalize(dFdx(vSeen)), normalize(dFdy(vSeen))));
  normal *= sign(normal.z);
  gl_FragColor = vec4(vTint * clamp(0.72 + 0.28 * normal.z + 0.16 * normal.y - 0.08 * normal.x, 0.6, 1.08), 1.0);
}`;

/** A face that turns away gets darker if its colour is light. A dark colour would end near black, so it gets lighter. */
export const FRAGMENT = `${VARYINGS}
uniform sampler2D palette;
uniform vec2 window;
uniform bool lengths;
uniform vec2 contours;
uniform vec3 blank;
uniform vec4 plane;
uniform bool clipped;
uniform bool lit;
uniform bool painted;
uniform vec4 plain;
uniform float opacity;
uniform bool cased;
uniform vec4 casing;
uniform float pixelRatio;
void main() {
  float share = ((lengths ? length(vValue.xyz) : vValue.x) - window.x) / (window.y - window.x);
  float level = contours.y > 0.0 ? (share - contours.x) / contours.y : 0.0;
  float slope = length(vec2(dFdx(level), dFdy(level)));
  vec3 normal = normalize(cross(normalize(dFdx(vSeen)), normalize(dFdy(vSeen))));
  if (clipped && dot(plane.xyz, vRest) > plane.w - 1e-6) discard;
  bool missing = vValue.w > 1e-4;
  vec3 color = missing ? blank : texture2D(palette, vec2(share, 0.5)).rgb;
  if (!painted) color = plain.rgb;
  float brightness = dot(color, vec3(0.3, 0.6, 0.1));
  vec3 opposite = brightness < 0.35 ? vec3(1.0) : vec3(0.0);
  if (cased) color = mix(color, casing.rgb, casing.a * smoothstep(0.26, 0.4, abs(vAcross)));
  if (lit) {
    if (painted && !missing && slope > 1e-5 && slope < 0.4) {
      float line = 1.0 - smoothstep(0.2, 1.0, abs(level - floor(level + 0.5)) / slope / pixelRatio);
      color = mix(color, opposite, 0.65 * line);
    }
    normal *= sign(normal.z);
    float tilt = 1.0 - normal.z;
    float light = -0.24 * tilt + 0.17 * normal.y - 0.09 * normal.x;
    float sheen = max(0.0, 0.3 * tilt + 0.07 * normal.y - 0.07 * normal.x);
    vec3 shaded = color * (1.0 + light) + 0.1 * (light + 0.24 * tilt);
    vec3 lifted = color * (1.0 + 1.6 * sheen) + 0.45 * sheen;
    if (abs(light) < 2.0) color = mix(lifted, shaded, smoothstep(0.1, 0.55, brightness));
  }
  gl_FragColor = vec4(color, painted ? opacity : plain.a);
}`;
