using System.Buffers;
using System.Diagnostics;
using DistributedMapf.Client;
using DistributedMapf.Contracts;
using DistributedMapf.Grains;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.Hosting;

namespace DistributedMapf.Silo;

/// <summary>
/// Reads the large bodies of jobs and executions. While a body arrives it holds no thread, and only as much memory as
/// has come, so a slow upload holds up no other. It is then parsed within the silo's budget for requests.
/// </summary>
internal sealed class SubmissionReader(RequestIntake intake, SiloSettings settings, IHostApplicationLifetime lifetime)
{
    /// <summary>Small enough to keep a block off the large object heap.</summary>
    private const int BlockBytes = 64 << 10;

    /// <summary>Turns the body into an encoded request, and has that submitted.</summary>
    /// <exception cref="QueueFullException">Other requests hold the memory.</exception>
    public async Task<T> SubmitAsync<T>(HttpContext context, Func<byte[], byte[]> encode, Func<byte[], Task<T>> submit)
    {
        using var reservation = intake.Memory.Reserve();
        var request = await EncodeAsync(context, reservation, encode);
        reservation.ShrinkTo(request.Length);
        return await submit(request);
    }

    private async Task<byte[]> EncodeAsync(
        HttpContext context,
        RequestMemory.Reservation reservation,
        Func<byte[], byte[]> encode)
    {
        try
        {
            var limit = (long)settings.MaxRequestMegabytes << 20;
            byte[] body;

            // A stopping silo does not wait for an upload.
            using (lifetime.ApplicationStopping.Register(context.Abort))
                body = await RequestBodyReader.ReadAsync(context, limit, stream => ReceiveAsync(stream, reservation));
            return await intake.ReadAsync(reservation, body.Length, () => encode(body), context.RequestAborted);
        }
        catch (RefusalException busy)
        {
            throw new QueueFullException(busy.Message);
        }
    }

    private async Task<byte[]> ReceiveAsync(Stream stream, RequestMemory.Reservation reservation)
    {
        List<byte[]> blocks = [];
        var buffer = ArrayPool<byte>.Shared.Rent(BlockBytes);
        var length = 0;
        try
        {
            while (true)
            {
                var count = await stream.ReadAtLeastAsync(
                    buffer.AsMemory(0, BlockBytes), BlockBytes, throwOnEndOfStream: false);
                if (count == 0)
                    break;
                length += count;
                intake.CheckLength(length);
                if (!reservation.TryGrowTo(length, RequestIntake.ShareForUploads))
                    throw RequestIntake.Busy();
                blocks.Add(buffer[..count]);
            }
        }
        finally
        {
            ArrayPool<byte>.Shared.Return(buffer);
        }

        var body = GC.AllocateUninitializedArray<byte>(length);
        foreach (var (index, block) in blocks.Index())
        {
            Debug.Assert(block.Length == BlockBytes || index == blocks.Count - 1, "only the last block may be short");
            block.CopyTo(body, index * BlockBytes);
        }

        return body;
    }
}
