using Microsoft.Extensions.Logging;

namespace DistributedMapf.Grains;

internal static class BoardReminder
{
    private static readonly TimeSpan RetryInterval = TimeSpan.FromSeconds(2);

    /// <summary>
    /// Registers the reminder that revives a board. The store may have lost it, so every activation does so. It is
    /// tried in the background until it succeeds, since the board must also wake while the store takes no writes.
    /// </summary>
    public static void KeepRevived(this Grain board, TimeSpan period, ILogger logger)
    {
        IGrainTimer? timer = null;
        timer = board.RegisterGrainTimer(
            RegisterAsync,
            new() { DueTime = TimeSpan.Zero, Period = RetryInterval, Interleave = true });

        async Task RegisterAsync()
        {
            try
            {
                await board.RegisterOrUpdateReminder("round", period, period);
                timer?.Dispose();
            }
            catch (Exception exception)
            {
                logger.ReminderFailed(board.GetGrainId().Type.ToString() ?? "board", exception.Message);
            }
        }
    }
}
