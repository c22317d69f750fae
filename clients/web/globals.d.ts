// For the type checker: what katex.min.js defines, and the API's objects.

declare const katex: {
  render(tex: string, element: HTMLElement, options: {throwOnError: boolean; strict: boolean}): void;
};

interface Failure {
  code: string;
  detail: string;
  pointer?: string;
  position?: number;
}

interface Job {
  id: string;
  name: string | null;
  kind: string;
  owner: string | null;
  status: "queued" | "running" | "succeeded" | "failed" | "cancelled";
  progress: {stage: string; fraction?: number | null} | null;
  summary: string | null;
  error: Failure | null;
  created_at: string;
  usage: {cpu_seconds: number} | null;
}
