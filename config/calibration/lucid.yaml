# Nominal: the firmware scales each finger from open (0) to closed (1), taken here as 90 degrees.
version: 1
driver: lucid
curves:
  bend_thumb: {readings: [0, 1], degrees: [0, 90]}
  bend_index: {readings: [0, 1], degrees: [0, 90]}
  bend_middle: {readings: [0, 1], degrees: [0, 90]}
  bend_ring: {readings: [0, 1], degrees: [0, 90]}
  bend_little: {readings: [0, 1], degrees: [0, 90]}
