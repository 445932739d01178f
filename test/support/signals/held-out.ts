/**
 * Whether a record is kept out of all tuning and training: the first number in its name divides by 3. That number names
 * the person wherever a set says who is who.
 */
export const isHeldOut = (name) => Number(/\d+/.exec(name)[0]) % 3 === 0;
