/**
 * A row of links, from their `labels` by the path that follows `basePath`. A page that has no link of its own is shown
 * under that of the empty path.
 */
export function navigation(labels: Record<string, string>, basePath: string, subpath: string) {
  const current = subpath in labels ? subpath : '';
  return Object.entries(labels).map(([path, label]) => ({ path: basePath + path, label, isCurrent: path === current }));
}
