select
    device_id,
    hours,
    expected_loss,
    expected_loss / hours as loss_per_hour,
    expected_loss / miles as loss_per_mile,
    loss_per_hour * sum(hours) over () / sum(expected_loss) over () as relativity,
    miles,
    actual_loss,
    out_of_fold_expected_loss,
    expected_loss * sum(actual_loss) over () / sum(expected_loss) over () as balanced_expected_loss
from {{ ref('device_losses') }}
order by device_id
