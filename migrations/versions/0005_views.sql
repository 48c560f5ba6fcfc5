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
       s.estimate_is_upper_bound, r.command
FROM run r
JOIN search s ON s.run_id = r.id
JOIN instance i ON i.id = r.instance_id
JOIN setting t ON t.id = r.setting_id;

DROP VIEW IF EXISTS estimates;
CREATE VIEW estimates AS
SELECT r.campaign_id, i.spec AS instance, i.generator, t.algorithm, t.ordering, t.goal,
       t.estimator, r.repetition, r.status, e.estimated_visits, a.visits AS actual_visits,
       CASE WHEN e.estimated_visits = a.visits THEN 0.0
            ELSE abs(e.estimated_visits - a.visits) / a.visits END AS relative_error,
       e.low, e.high, e.at_least, a.visits BETWEEN e.low AND e.high AS covered,
       e.exact, e.upper_bound, e.fixed_tree, e.log10_visits,
       CASE t.seed_at WHEN 0 THEN t.estimator
            ELSE substr(t.estimator, 1, t.seed_at - 1) || substr(t.estimator,
                t.seed_at + instr(substr(t.estimator, t.seed_at + 1) || ',', ','))
            END AS estimator_setting,
       e.estimated_checks, a.checks AS actual_checks,
       e.estimated_solutions, a.solutions AS actual_solutions,
       e.estimated_seconds, ar.cpu_seconds AS actual_seconds,
       e.sampled_visits, e.levels, a.levels AS actual_levels,
       r.cpu_seconds, r.setup_seconds, r.wall_seconds, r.peak_memory_mb, r.message,
       r.plugins, r.machine, r.finished_at, i.content_hash, r.instance_id, r.id AS run_id
FROM run r
JOIN estimate e ON e.run_id = r.id
JOIN instance i ON i.id = r.instance_id
JOIN (SELECT *, instr(replace(estimator, ':', ','), ',seed=') AS seed_at FROM setting) t
    ON t.id = r.setting_id
LEFT JOIN search a ON a.run_id = (
    SELECT min(whole.id)
    FROM setting alike
    CROSS JOIN run whole ON whole.campaign_id = r.campaign_id
        AND whole.instance_id = r.instance_id AND whole.setting_id = alike.id
    CROSS JOIN search ON search.run_id = whole.id
    WHERE alike.algorithm = t.algorithm AND alike.ordering = t.ordering
        AND alike.estimator = '' AND whole.status IN ('sat', 'unsat')
        -- One that is forecast from a short search is of that very search, and not of a tree.
        AND CASE WHEN NOT e.upper_bound AND (t.goal != 'all' OR NOT e.fixed_tree AND e.low NOT NULL)
                 THEN alike.goal = t.goal
                 ELSE search.whole_tree AND alike.goal IN ('all', 'first') END)
LEFT JOIN run ar ON ar.id = a.run_id;

DROP VIEW IF EXISTS estimator_ranking;
CREATE VIEW estimator_ranking AS
WITH scored AS (
    SELECT campaign_id, generator, algorithm, ordering, estimator_setting,
           relative_error, covered, sampled_visits, cpu_seconds,
           row_number() OVER alike AS place, count(*) OVER alike AS total
    FROM estimates WHERE relative_error IS NOT NULL
    WINDOW alike AS (PARTITION BY campaign_id, generator, algorithm, ordering, estimator_setting
        ORDER BY relative_error ROWS BETWEEN UNBOUNDED PRECEDING AND UNBOUNDED FOLLOWING)
), summed AS (
    SELECT campaign_id, generator, algorithm, ordering, estimator_setting AS estimator,
           count(*) AS estimates,
           avg(CASE WHEN 2 * place BETWEEN total AND total + 2 THEN relative_error END) AS median_error,
           avg(relative_error) AS mean_error, max(relative_error) AS worst_error,
           count(covered) AS intervals, avg(covered) AS coverage,
           avg(sampled_visits) AS sampled_visits, avg(cpu_seconds) AS cpu_seconds
    FROM scored GROUP BY 1, 2, 3, 4, 5
)
SELECT rank() OVER (PARTITION BY campaign_id, generator, algorithm, ordering
                    ORDER BY median_error) AS rank, *
FROM summed ORDER BY campaign_id, generator, algorithm, ordering, rank;
