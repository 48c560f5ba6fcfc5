CREATE VIEW estimator_ranking AS
WITH once AS (
    -- Repetitions of one seed give the same estimate, which is no new sample.
    SELECT campaign_id, generator, algorithm, ordering, estimator_setting, relative_error, covered,
           coalesce(estimated_visits / actual_visits - 1, 0.0) AS signed_error,
           CASE WHEN high = low THEN 1.0 WHEN high NOT NULL THEN high / max(low, 1) END AS width,
           avg(sampled_visits) AS sampled_visits, avg(cpu_seconds) AS cpu_seconds
    FROM estimates WHERE relative_error IS NOT NULL
    GROUP BY campaign_id, instance_id, algorithm, ordering, estimator, estimator_setting,
             estimated_visits, actual_visits, low, high
), placed AS (
    SELECT *, row_number() OVER by_error AS place, count(*) OVER by_error AS total,
           row_number() OVER by_width AS width_place, count(width) OVER by_width AS widths
    FROM once
    WINDOW by_error AS (PARTITION BY campaign_id, generator, algorithm, ordering, estimator_setting
        ORDER BY relative_error ROWS BETWEEN UNBOUNDED PRECEDING AND UNBOUNDED FOLLOWING),
    by_width AS (PARTITION BY campaign_id, generator, algorithm, ordering, estimator_setting
        ORDER BY width IS NULL, width ROWS BETWEEN UNBOUNDED PRECEDING AND UNBOUNDED FOLLOWING)
), summed AS (
    SELECT campaign_id, generator, algorithm, ordering, estimator_setting AS estimator,
           count(*) AS estimates,
           avg(CASE WHEN 2 * place BETWEEN total AND total + 2 THEN relative_error END) AS median_error,
           avg(relative_error) AS mean_error, max(relative_error) AS worst_error,
           count(covered) AS intervals, avg(covered) AS coverage,
           avg(sampled_visits) AS sampled_visits, avg(cpu_seconds) AS cpu_seconds,
           avg(signed_error) AS bias,
           avg(CASE WHEN 2 * width_place BETWEEN widths AND widths + 2 THEN width END) AS median_width
    FROM placed GROUP BY 1, 2, 3, 4, 5
)
SELECT 1 + count(better.estimator) AS rank, own.*,
       1 + count(CASE WHEN better.sampled_visits <= 1.25 * own.sampled_visits THEN 1 END)
           AS rank_at_equal_cost
FROM summed own
LEFT JOIN summed better ON better.campaign_id = own.campaign_id AND better.generator = own.generator
    AND better.algorithm = own.algorithm AND better.ordering = own.ordering
    AND better.median_error < own.median_error
GROUP BY own.campaign_id, own.generator, own.algorithm, own.ordering, own.estimator
ORDER BY own.campaign_id, own.generator, own.algorithm, own.ordering, 1, own.estimator;
