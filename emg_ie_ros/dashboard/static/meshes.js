// A box, a cylinder along z and a sphere, each one unit wide and centred.
// A mesh is a list of four-sided faces, and a face a list of corners with a point and a normal.
// Seen from outside, the corners run anticlockwise.

function grid(across, along, corner) {
  return Array.from({ length: across * along }, (_, k) => {
    const [i, j] = [k % across, Math.floor(k / across)];
    const steps = [[0, 0], [1, 0], [1, 1], [0, 1]];
    return steps.map(([di, dj]) => corner((i + di) / across, (j + dj) / along));
  });
}

const around = (share, radius, z) => [
  radius * Math.cos(2 * Math.PI * share),
  radius * Math.sin(2 * Math.PI * share),
  z,
];

function sphere(sides) {
  return grid(sides, sides / 2, (u, v) => {
    const normal = around(u, Math.sin(Math.PI * v), -Math.cos(Math.PI * v));
    return { point: normal.map((part) => part / 2), normal };
  });
}

function cylinder(sides, slices) {
  const wall = grid(sides, slices, (u, v) => ({
    point: around(u, 0.5, v - 0.5),
    normal: around(u, 1, 0),
  }));
  const cap = (z) =>
    grid(sides, 1, (u, v) => ({ point: around(-2 * z * u, v / 2, z), normal: [0, 0, 2 * z] }));
  return [...wall, ...cap(-0.5), ...cap(0.5)];
}

function box(slices) {
  return [0, 1, 2].flatMap((axis) => {
    const turned = (vector) => vector.map((_, k) => vector[(k + axis) % 3]);
    const side = (z) =>
      grid(slices, slices, (u, v) => ({
        point: turned([2 * z * (u - 0.5), v - 0.5, z]),
        normal: turned([0, 0, 2 * z]),
      }));
    return [...side(-0.5), ...side(0.5)];
  });
}

/** `sides` go round what is round, and `slices` cut up what is straight. */
export function meshes(sides, slices) {
  return { box: box(slices), cylinder: cylinder(sides, slices), sphere: sphere(sides) };
}
