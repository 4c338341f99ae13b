/** The user's listener, made so that it cannot cost anyone an answer by throwing or rejecting. */
export function harmless<Value>(listener: (value: Value) => void): (value: Value) => void {
  const tell = async (value: Value): Promise<void> => listener(value);
  return (value) => void tell(value).catch(() => {});
}
