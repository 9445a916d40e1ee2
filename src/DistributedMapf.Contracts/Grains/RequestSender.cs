namespace DistributedMapf.Contracts;

/// <summary>
/// Sends a request to its grain: whole if it is small, and otherwise in chunks, between which other messages can pass.
/// </summary>
internal static class RequestSender
{
    public static async Task SendAsync(this ICoordinatorGrain job, JobKind kind, byte[] request)
    {
        if (await TryUploadAsync(job, request).ConfigureAwait(false) is { } upload)
            await job.SubmitUploaded(kind, upload).ConfigureAwait(false);
        else
            await job.Submit(kind, request).ConfigureAwait(false);
    }

    public static async Task SendAsync(this IExecutionGrain execution, byte[] request)
    {
        if (await TryUploadAsync(execution, request).ConfigureAwait(false) is { } upload)
            await execution.StartUploaded(upload).ConfigureAwait(false);
        else
            await execution.Start(request).ConfigureAwait(false);
    }

    /// <summary>
    /// Null if the request is to be sent whole. A silo of an earlier release takes no chunks, and fails on the first.
    /// </summary>
    private static async Task<Guid?> TryUploadAsync(IUploadTarget grain, byte[] request)
    {
        if (request.Length <= Chunk.Longest)
            return null;
        var upload = Guid.NewGuid();
        for (var offset = 0; offset < request.Length; offset += Chunk.Longest)
        {
            try
            {
                await grain.Upload(upload, offset, Chunk.Of(request, offset)).ConfigureAwait(false);
            }
            catch (Exception exception) when (offset == 0 && exception is not RefusalException)
            {
                return null;
            }
        }

        return upload;
    }
}
