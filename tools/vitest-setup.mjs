import fc from 'fast-check';

// Property tests are seeded; set PROPERTY_SEED to explore other cases.
fc.configureGlobal({ seed: Number(process.env.PROPERTY_SEED ?? 14) });
