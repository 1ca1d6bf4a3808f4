# Volts at a 5 V supply, from Tables 1 and 2 of Błędowski and Wołczowski, JAMRIS 2/2019,
# doi:10.14313/JAMRIS/2-2019/17. Sensors that they do not list get the mean of the five they do.
version: 1
driver: analog
curves:
  bend_thumb: {readings: [3.0, 2.5, 2.0], degrees: [0, 45, 90]}
  bend_index: {readings: [2.6, 2.1, 1.8], degrees: [0, 45, 90]}
  bend_middle: {readings: [3.3, 2.9, 2.6], degrees: [0, 45, 90]}
  bend_ring: {readings: [2.4, 1.9, 1.5], degrees: [0, 45, 90]}
  bend_little: {readings: [3.1, 2.5, 2.0], degrees: [0, 45, 90]}
  bend_thumb_base: {readings: [2.88, 2.38, 1.98], degrees: [0, 45, 90]}
  force_thumb_tip: {readings: [0.2, 1.4, 2.6, 3.9, 4.3], grams: [0, 50, 100, 500, 1000]}
  force_index_tip: {readings: [0.5, 1.0, 1.5, 2.6, 3.0], grams: [0, 50, 100, 500, 1000]}
  force_middle_tip: {readings: [0.6, 2.0, 2.8, 4.1, 4.5], grams: [0, 50, 100, 500, 1000]}
  force_ring_tip: {readings: [0.4, 1.4, 2.2, 3.5, 4.0], grams: [0, 50, 100, 500, 1000]}
  force_little_tip: {readings: [0.7, 1.0, 1.7, 3.0, 3.6], grams: [0, 50, 100, 500, 1000]}
  force_thumb_proximal: &mean
    {readings: [0.48, 1.36, 2.16, 3.42, 3.88], grams: [0, 50, 100, 500, 1000]}
  force_index_proximal: *mean
  force_middle_proximal: *mean
  force_ring_proximal: *mean
  force_little_proximal: *mean
  force_palm_1: *mean
  force_palm_2: *mean
  force_palm_3: *mean
  force_palm_4: *mean
  force_palm_5: *mean
  force_palm_6: *mean
  force_palm_7: *mean
  force_palm_8: *mean
