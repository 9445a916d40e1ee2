using System.Security.Cryptography;

namespace DistributedMapf.Grains;

/// <summary>The checks that a silo makes of every job and execution, whatever its client has checked.</summary>
internal static class RequestCheck
{
    /// <summary>Checks the id and the size, and then reads the content.</summary>
    /// <exception cref="RefusalException">Any of them is wrong.</exception>
    public static T Run<T>(string id, byte[] request, JobSettings settings, Func<T> read)
    {
        try
        {
            if (!JobId.IsWellFormed(id))
                throw new InputException("an id is 20 hexadecimal digits");
            if (request.Length > (long)settings.MaxRequestMegabytes << 20)
                throw new InputException($"the request takes {request.Length / 1048576.0:0.0} MB, over this cluster's limit of {settings.MaxRequestMegabytes} MB");
            return read();
        }
        catch (Exception exception) when (exception is InputException or OutOfMemoryException)
        {
            throw new RefusalException(Refusal.BadInput, exception is InputException ? exception.Message : "the request does not fit in a silo's memory");
        }
    }

    /// <summary>Tells a repeated request from a reused key.</summary>
    public static string Fingerprint(byte[] request) => Convert.ToHexStringLower(SHA256.HashData(request));
}
