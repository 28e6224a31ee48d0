/**
 * What could make a target that begins inside a folder end up outside it once a URL parser, a file system or a
 * git host has read it: dot segments, backslashes, white space that URLs drop, encoded separators, and a query,
 * with which some hosts pick the branch or the file.
 */
const MAY_LEAVE_FOLDER = /(^|\/)\.\.|[\\?#{}\t\r\n]|%(2e|2f|5c|25)/i;

/** Backstage's GKE provider writes gcp-gke:<region or zone>, and its EKS processor aws-eks:<account>/<region>. */
const EVERY_CLOUD_LOCATION = /^(gcp-gke:|aws-eks:)\*$/;

/** Matches a catalog location that is `listed` itself, or lies in the folder that it names. */
export function locationMatcher(listed: string): (location: string) => boolean {
  const [, cloud] = listed.match(EVERY_CLOUD_LOCATION) ?? [];
  if (cloud) {
    return given => given.startsWith(cloud);
  }
  if (!/^[\w-]+:[^\s*]+$/.test(listed) || /^https?:/.test(listed)) {
    throw new Error(
      'expected type:target without wildcards, such as url:https://git.example.com/infra/clusters/blob/main/; or gcp-gke:* or aws-eks:*',
    );
  }
  const whole = canonical(listed);
  const folder = whole.endsWith('/') ? whole : `${whole}/`;
  if (/^url:(?!https?:\/\/[^/])/.test(folder)) {
    throw new Error('a url: location must name at least a host');
  }
  return given => {
    const location = canonical(given);
    return (
      location === whole ||
      (location.startsWith(folder) &&
        !folder.includes('?') &&
        !MAY_LEAVE_FOLDER.test(location.slice(folder.length)))
    );
  };
}

/** Backstage's GitHub integration writes the files that it finds as …/tree/…, though users list them as …/blob/…. */
function canonical(location: string): string {
  return location.replace(
    /^(url:https:\/\/[^/]+\/[^/]+\/[^/]+)\/tree\//,
    '$1/blob/',
  );
}
