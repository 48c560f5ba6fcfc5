DROP VIEW IF EXISTS results;
CREATE VIEW results AS
SELECT r.campaign_id, i.spec AS instance, i.generator, t.algorithm, t.ordering, t.goal,
       r.repetition, r.status, s.solutions, s.visits, s.checks,
       r.cpu_seconds, r.setup_seconds, r.wall_seconds, r.peak_memory_mb, r.message,
       r.reference_seconds, s.verified, s.solution, s.levels, s.sampled_visits,
       coalesce(s.whole_tree, 0) AS whole_tree,
       r.output, r.plugins, r.machine, r.finished_at, i.content_hash, r.instance_id, r.id AS run_id,
       s.objective, s.optimal, i.sense, t.solver, t.seed, r.solver_build, r.method,
       -- With no method, an outside solver's set-up was the harness's own work.
       r.cpu_seconds + CASE WHEN t.ordering = 'own' AND r.method IS NULL THEN 0
                            ELSE r.setup_seconds END AS total_seconds,
       nullif(i.file_hash, '') AS file_hash,
       s.estimated_total_visits, s.estimated_visits_low, s.estimated_visits_high,
       s.estimated_total_seconds, s.estimated_seconds_low, s.estimated_seconds_high,
       s.estimate_is_upper_bound
FROM run r
JOIN search s ON s.run_id = r.id
JOIN instance i ON i.id = r.instance_id
JOIN setting t ON t.id = r.setting_id;
