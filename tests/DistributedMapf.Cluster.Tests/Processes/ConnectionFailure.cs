namespace DistributedMapf.Cluster.Tests;

internal static class ConnectionFailure
{
    /// <summary>
    /// Asserts that a client cannot connect, and names a cause. A client keeps trying until its time-out, and on a slow
    /// machine that may come before it has met the cause. So the time-out is doubled until the cause is named.
    /// </summary>
    public static async Task AssertAsync(MapfClientOptions options, string cause)
    {
        var message = "";
        for (var timeout = TimeSpan.FromSeconds(1); timeout < Eventually.Deadline / 2; timeout *= 2)
        {
            options.ConnectTimeout = timeout;
            var failure = await Assert.ThrowsAsync<ClusterUnavailableException>(() => MapfClient.ConnectAsync(options));
            message = failure.Message;
            if (message.Contains(cause, StringComparison.Ordinal))
                return;
        }

        Assert.Fail($"the error does not say '{cause}': {message}");
    }
}
