DROP VIEW IF EXISTS campaigns;
CREATE VIEW campaigns AS
SELECT c.id AS campaign_id, c.suite, c.label, c.started_at, c.finished_at,
       c.git_commit, c.git_dirty, c.machine, c.planned_runs,
       c.judgement, (SELECT id FROM campaign WHERE uuid = c.baseline_uuid) AS baseline_id,
       c.accepted_at, c.accepted_note,
       (SELECT count(*) FROM run WHERE run.campaign_id = c.id) AS recorded_runs,
       c.cpu_seconds_limit AS cpu_limit_seconds,
       c.wall_seconds_limit AS wall_limit_seconds,
       c.memory_mb_limit AS memory_limit_mb,
       c.environment, nullif(c.git_branch, '') AS git_branch, c.side
FROM campaign c;

DROP VIEW IF EXISTS metrics;
CREATE VIEW metrics AS
SELECT r.run_id, r.campaign_id, r.instance, r.algorithm, r.ordering, m.name, m.value,
       d.unit, coalesce(d.better, CASE WHEN m.gated THEN 'less' END) AS better, d.exact, m.gated,
       r.instance_id, r.solver, r.seed, d.derived
FROM results r JOIN metric m USING (run_id)
LEFT JOIN declaration d ON d.campaign_id = r.campaign_id AND d.name = m.name
UNION ALL
SELECT run_id, campaign_id, instance, algorithm, ordering, 'visits', visits,
       NULL, 'less', 1, 1, instance_id, solver, seed, 0
FROM results WHERE visits NOT NULL
UNION ALL
SELECT run_id, campaign_id, instance, algorithm, ordering, 'checks', checks,
       NULL, 'less', 1, 1, instance_id, solver, seed, 0
FROM results WHERE checks NOT NULL;
