export function treeOf(files) {
  return new Map(Object.entries(files).map(([path, contents]) => [path, Buffer.from(contents)]));
}
