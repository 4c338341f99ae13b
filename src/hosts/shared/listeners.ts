/** The user's listener, made so that it cannot cost anyone an answer by throwing or rejecting. */
export function harmless<Value>(
  listener: (value: Value) => unknown,
  onFailure: (thrown: unknown) => void = () => {},
): (value: Value) => void {
  return (value) => {
    try {
      Promise.resolve(listener(value)).catch(onFailure);
    } catch (thrown) {
      onFailure(thrown);
    }
  };
}
