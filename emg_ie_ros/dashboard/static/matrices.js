// 4 x 4 matrices, column after column as WebGL wants them.

export const scaling = ([x, y, z]) => [x, 0, 0, 0, 0, y, 0, 0, 0, 0, z, 0, 0, 0, 0, 1];
export const translation = ([x, y, z]) => [1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, x, y, z, 1];

export function fromQuaternion([x, y, z, w]) {
  return [
    1 - 2 * (y * y + z * z), 2 * (x * y + z * w), 2 * (x * z - y * w), 0,
    2 * (x * y - z * w), 1 - 2 * (x * x + z * z), 2 * (y * z + x * w), 0,
    2 * (x * z + y * w), 2 * (y * z - x * w), 1 - 2 * (x * x + y * y), 0,
    0, 0, 0, 1,
  ];
}

export function rotation(axis, angle) {
  const factor = Math.sin(angle / 2) / Math.hypot(...axis);
  return fromQuaternion([...axis.map((part) => part * factor), Math.cos(angle / 2)]);
}

export function product(...matrices) {
  return matrices.reduce((a, b) =>
    a.map((_, k) => {
      const [row, column] = [k % 4, k - (k % 4)];
      return (
        a[row] * b[column] +
        a[row + 4] * b[column + 1] +
        a[row + 8] * b[column + 2] +
        a[row + 12] * b[column + 3]
      );
    }),
  );
}

/** A point, or with `w` = 0 a direction. */
export function apply(m, [x, y, z], w = 1) {
  return [0, 1, 2].map((row) => m[row] * x + m[row + 4] * y + m[row + 8] * z + m[row + 12] * w);
}
