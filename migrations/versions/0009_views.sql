CREATE VIEW campaigns AS
SELECT c.id AS campaign_id, c.suite, c.label, c.started_at, c.finished_at,
       c.git_commit, c.git_dirty, c.machine, c.planned_runs,
       c.judgement, (SELECT id FROM campaign WHERE uuid = c.baseline_uuid) AS baseline_id,
       c.accepted_at, c.accepted_note,
       (SELECT count(*) FROM run WHERE run.campaign_id = c.id) AS recorded_runs,
       c.cpu_seconds_limit AS cpu_limit_seconds,
       c.wall_seconds_limit AS wall_limit_seconds,
       c.memory_mb_limit AS memory_limit_mb,
       c.environment, nullif(c.git_branch, '') AS git_branch, c.side,
       coalesce(CASE WHEN json_extract(c.environment, '$.cluster') THEN (
           SELECT group_concat(machine) FROM (
               SELECT DISTINCT m.machine FROM run JOIN measurement m ON m.id = run.measurement_id
               WHERE run.campaign_id = c.id ORDER BY 1)) END,
           c.machine) AS ran_on,
       c.visible_in_time, c.visible_in_instructions
FROM campaign c;

CREATE VIEW verdicts AS
SELECT campaign_id, baseline_id, kind, instance, algorithm, ordering, "before", "after",
       severity, estimator, ratio, low, high, message, place, since_id
FROM verdict ORDER BY campaign_id, place;

CREATE VIEW reruns AS
SELECT r.campaign_id, r.place, i.spec AS instance, t.algorithm, t.ordering, t.goal, t.solver,
       t.seed, t.configuration, r.side, r.repetition, r.git_commit, r.solver_build, r.status,
       r.cpu_seconds, r.setup_seconds, r.wall_seconds, r.peak_memory_mb, r.reference_seconds,
       r.objective, r.optimal, r.message, r.metrics, r.improvements, r.instance_id
FROM rerun r
JOIN instance i ON i.id = r.instance_id
JOIN setting t ON t.id = r.setting_id;

CREATE VIEW profiles AS
SELECT r.id AS run_id, r.campaign_id, i.spec AS instance, t.configuration, r.repetition,
       m.value AS instructions, p.counted_with, p.note, p.functions
FROM run r
JOIN profile p USING (measurement_id)
JOIN instance i ON i.id = r.instance_id
JOIN setting t ON t.id = r.setting_id
LEFT JOIN metric m ON m.measurement_id = r.measurement_id AND m.name = 'instructions';

CREATE VIEW change_points AS
SELECT p.campaign_id, p.previous_id, c.suite, c.ran_on AS machine, p.metric, p.algorithm, p.ordering,
       nullif(p.ratio, 9e999) AS ratio,
       b.git_commit AS from_commit, c.git_commit AS to_commit, t.solver, t.configuration
FROM change_point p
JOIN campaigns c USING (campaign_id)
JOIN campaign b ON b.id = p.previous_id
LEFT JOIN setting t ON t.id = (
    SELECT min(id) FROM setting
    WHERE p.algorithm IN (algorithm, unseeded) AND p.ordering IN (ordering, unseeded_ordering));
