// The three.js objects of one layer.

import {
  BufferAttribute,
  BufferGeometry,
  DoubleSide,
  Group,
  InstancedBufferAttribute,
  InstancedBufferGeometry,
  LineSegments,
  Mesh,
  ShaderMaterial,
} from "three";
import { channelsOf } from "../colors.ts";
import type { Layer } from "../picture.ts";
import { glyphGeometry } from "./glyph-geometry.ts";
import { FRAGMENT, GLYPH_FRAGMENT, GLYPH_VERTEX, RIBBON_VERTEX, SOLID_VERTEX } from "./shaders.ts";

export type Uniforms = Record<string, { value: unknown }>;

/** The uniforms that all layers share, and the plain colours that they pick from. */
export interface Shared {
  readonly uniforms: Uniforms;
  readonly plains: Record<"edge" | "outline" | "ink" | "accent" | "ghost", { value: unknown }>;
}

const DIAGRAM_OPACITY = 0.7;
const LINE = [0, -0.3, -0.5, 1, 0.3, -0.5, 1, 0.3, 0.5, 0, -0.3, -0.5, 1, 0.3, 0.5, 0, -0.3, 0.5];
const ARROW = [
  0, 0, -0.5, 1, -4, -0.5, 1, -4, 0.5, 0, 0, -0.5, 1, -4, 0.5, 0, 0, 0.5, 1, -4.5, -2, 1, 0, 0, 1, -4.5, 2,
];

function gather(array: Float32Array, width: number, points: Int32Array, first: number, stride: number): Float32Array {
  const gathered = new Float32Array((points.length / stride) * width);
  for (let at = first, to = 0; at < points.length; at += stride)
    for (let k = 0; k < width; k++) gathered[to++] = array[points[at] * width + k];
  return gathered;
}

function ribbons({ positions, offsets, values }: Layer, points: Int32Array, vectors?: Float32Array): BufferGeometry {
  const geometry = new InstancedBufferGeometry();
  const stride = vectors ? 1 : 2;
  geometry.instanceCount = points.length / stride;
  geometry.setAttribute("position", new BufferAttribute(Float32Array.from(vectors ? ARROW : LINE), 3));
  for (const [at, end] of ["A", "B"].entries()) {
    const take = (array: Float32Array, width: number): Float32Array =>
      gather(array, width, points, at % stride, stride);
    const rest = take(positions, 3);
    const along = vectors && take(vectors, 3);
    const places = along ? rest.map((value, k) => value + (at - 0.5) * along[k]) : rest;
    geometry.setAttribute(`rest${end}`, new InstancedBufferAttribute(places, 3));
    geometry.setAttribute(`offset${end}`, new InstancedBufferAttribute(take(offsets, 3), 3));
    geometry.setAttribute(`value${end}`, new InstancedBufferAttribute(take(values, 4), 4));
  }
  return geometry;
}

function plainOf(color: NonNullable<Layer["plain"]>, { plains }: Shared): { value: unknown } {
  if (color === "ink" || color === "accent") return plains[color];
  return { value: [...channelsOf(color).map((channel) => channel / 255), 1] };
}

export class LayerObjects extends Group {
  readonly layer: Layer;
  /** The edges of cells, which can be turned off. */
  readonly edges = new Group();
  private readonly shared: Shared;
  private readonly parts: (Mesh<BufferGeometry, ShaderMaterial> | LineSegments<BufferGeometry, ShaderMaterial>)[] = [];

  constructor(layer: Layer, shared: Shared) {
    super();
    this.layer = layer;
    this.shared = shared;
    const { shape, ghost, cased, arrows, width } = layer;
    const { plains } = shared;
    const plain = layer.plain && plainOf(layer.plain, shared);
    const attributes = {
      position: new BufferAttribute(layer.positions, 3),
      offset: new BufferAttribute(layer.offsets, 3),
      value: new BufferAttribute(layer.values, 4),
    };
    const indexed = (indices: Int32Array): BufferGeometry => {
      const geometry = new BufferGeometry().setIndex(
        new BufferAttribute(new Uint32Array(indices.buffer, indices.byteOffset, indices.length), 1),
      );
      for (const [name, attribute] of Object.entries(attributes)) geometry.setAttribute(name, attribute);
      return geometry;
    };
    const line = (
      points: Int32Array,
      own: object,
      color?: { value: unknown },
      vectors?: Float32Array,
    ): Mesh<BufferGeometry, ShaderMaterial> =>
      new Mesh(ribbons(layer, points, vectors), this.material(RIBBON_VERTEX, own, color));

    if (shape.triangles.length > 0) {
      const look = layer.peaks ? { opacity: DIAGRAM_OPACITY } : { lit: true };
      const material = this.material(SOLID_VERTEX, look, ghost ? plains.ghost : plain);
      Object.assign(material, {
        polygonOffset: true,
        polygonOffsetFactor: 1,
        polygonOffsetUnits: 2,
        depthWrite: !material.transparent,
      });
      this.keep(this, new Mesh(indexed(shape.triangles), material));
    }
    if (shape.outline.length > 0) this.keep(this, line(shape.outline, { width: 1.1 }, plains.outline));
    if (shape.curves.length > 0) this.keep(this, line(shape.curves, { width, cased }, plain));
    if (arrows)
      this.keep(this, line(arrows.points, { width, arrow: true, lift: plain ? 0.02 : 0 }, plain, arrows.vectors));
    if (shape.edges.length > 0 && !ghost) {
      // The edges of 1D cells are their ends.
      const thin = (): LineSegments<BufferGeometry, ShaderMaterial> =>
        new LineSegments(indexed(shape.edges), this.material(SOLID_VERTEX, {}, plains.edge));
      this.keep(
        this.edges,
        shape.triangles.length > 0
          ? thin()
          : line(shape.edges, { width: 2, lift: layer.lift > 0 ? 8 * layer.lift : 0.02 }, plains.outline),
      );
    }
    for (const rims of layer.glyphs ? [true, false] : []) {
      // The rims come first and leave no depth, so that each glyph covers the middle of its own.
      const material = Object.assign(this.material(GLYPH_VERTEX, {}, plains.ink), {
        fragmentShader: GLYPH_FRAGMENT,
        depthWrite: !rims,
      });
      this.keep(this, new Mesh(glyphGeometry(layer, rims), material));
    }
    this.add(this.edges);
  }

  /** Whether these objects draw that layer. */
  draws(layer: Layer): boolean {
    return (Object.keys(layer) as (keyof Layer)[]).every((key) => layer[key] === this.layer[key]);
  }

  release(): void {
    this.removeFromParent();
    for (const { geometry, material } of this.parts) {
      geometry.dispose();
      material.dispose();
    }
  }

  private keep(parent: Group, part: LayerObjects["parts"][number]): void {
    part.frustumCulled = false;
    // Sorting by depth needs no bounds: what is opaque is drawn first, and the rest in the order that it was made,
    // with the glyphs last.
    part.renderOrder = this.parts.push(part) + (this.layer.glyphs ? 100 : 0);
    parent.add(part);
  }

  private material(vertexShader: string, own: object, plain?: { value: unknown }): ShaderMaterial {
    const { uniforms, plains } = this.shared;
    const settings = {
      lit: false,
      arrow: false,
      cased: false,
      opacity: 1,
      lift: this.layer.lift,
      width: 1,
      painted: !plain,
      ...own,
    };
    return new ShaderMaterial({
      vertexShader,
      fragmentShader: FRAGMENT,
      side: DoubleSide,
      forceSinglePass: true,
      transparent: plain !== undefined || settings.opacity < 1,
      uniforms: {
        ...uniforms,
        ...Object.fromEntries(Object.entries(settings).map(([name, value]) => [name, { value }])),
        plain: plain ?? plains.ink,
        clipped: this.layer.clipped ? uniforms.clipped : { value: false },
      },
    });
  }
}
